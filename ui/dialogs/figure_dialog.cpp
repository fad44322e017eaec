#include "ui/dialogs/figure_dialog.h"

#include "core/base/atomic_file.h"
#include "core/export/svg.h"
#include "core/view/axis.h"
#include "ui/plots/drawing_files.h"
#include "ui/theme/text.h"
#include "ui/widgets/basics.h"
#include "ui/widgets/curve_choices.h"
#include "ui/widgets/file_dialogs.h"
#include "ui/widgets/remembered_fields.h"

#include <QCheckBox>
#include <QComboBox>
#include <QDialogButtonBox>
#include <QDir>
#include <QFileInfo>
#include <QLineEdit>
#include <QRegularExpression>
#include <QScrollArea>
#include <QSpinBox>

#include <algorithm>
#include <array>

namespace blockfit {
namespace {

enum FigureFile { PdfFile, SvgFile, PngFile, PageFile };
constexpr std::array figureExtensions = {".pdf", ".svg", ".png", ".tex"};
constexpr QSize figurePreviewSize(620, 440);

QSpinBox* lengthBox() {
    constexpr int smallest = 30;
    constexpr int largest = 500;
    auto* box = new QSpinBox;
    box->setRange(smallest - 1, largest);
    box->setSpecialValueText("Automatic");
    return box;
}

int lengthIn(const QSpinBox* box) {
    return box->value() == box->minimum() ? 0 : box->value();
}

/// A name that LaTeX can read, and that replaces no file but the figure of the page being replaced.
QString figureNameFor(const QFileInfo& page) {
    QFile old(page.filePath());
    const QByteArray oldText = old.open(QIODevice::ReadOnly) ? old.readAll() : QByteArray();
    const QString stem = page.completeBaseName().replace(QRegularExpression("[^A-Za-z0-9-]+"), "-") + "-figure";
    QString name = stem + ".pdf";
    for (int number = 2; page.dir().exists(name) && !oldText.contains('{' + name.toUtf8() + '}'); ++number)
        name = QString("%1-%2.pdf").arg(stem).arg(number);
    return name;
}

/// Returns what it wrote, for the user.
QString writeFigure(const Equation& equation, const FigureOptions& options, int file, int resolution,
                    const QString& path) {
    const Drawing drawing = drawFigure(ModelCurves(equation.study(), equation.average()), options);
    const QFileInfo target(path);
    if (file != PageFile) {
        writeFileAtomically(toPath(path),
                            file == SvgFile
                                ? toSvg(drawing)
                                : (file == PdfFile ? toPdf(drawing) : toPng(drawing, resolution)).toStdString());
        return target.fileName();
    }
    const QString figure = figureNameFor(target);
    const Export page =
        exportProject({{equation}}, {.symbolic = true, .figure = options, .figureFile = figure.toStdString()});
    writeFileAtomically(toPath(target.dir().filePath(figure)), toPdf(drawing).toStdString());
    writeFileAtomically(toPath(path), page.text);
    return target.fileName() + " and " + figure;
}

}  // namespace

FigureDialog::FigureDialog(QWidget* parent, Equation equation, CurveRequest request, QString stem)
    : QDialog(parent), m_equation(std::move(equation)), m_request(std::move(request)), m_stem(std::move(stem)),
      m_choices(new CurveChoices(this)), m_picture(named(plainLabel(), "Figure preview")),
      m_notes(paragraph({}, "muted")) {
    setWindowTitle("Export a Figure");
    m_choices->show(m_request);
    m_picture->setFixedSize(figurePreviewSize);
    m_picture->setAlignment(Qt::AlignCenter);
    m_notes->setObjectName("Figure caption");
    m_notes->setTextInteractionFlags(Qt::TextSelectableByMouse);
    m_notes->setAlignment(Qt::AlignTop);
    QScrollArea* caption = scrolling(vbox({m_notes}));
    caption->setFixedSize(figurePreviewSize.width(), 5 * fontMetrics().lineSpacing());
    QDialogButtonBox* buttons = dialogButtons(this, "Save…");
    QScrollArea* form = scrolling(makeForm());
    form->setMinimumWidth(350);
    setLayout(vbox({{hbox({{form, 1}, vbox({m_picture, caption, spring})}, 16), 1}, buttons}, 8, 16));

    // The labels, the axes and the band belong to this model.
    const QList<QWidget*> fields{m_format, m_width, m_height, m_resolution, m_residuals};
    recallFields("figure", fields);
    connect(this, &QDialog::accepted, this, [fields] { rememberFields("figure", fields); });
    m_resolution->setEnabled(m_format->currentIndex() == PngFile);

    connect(m_choices, &CurveChoices::changed, this, &FigureDialog::preview);
    connect(m_residuals, &QCheckBox::toggled, this, &FigureDialog::preview);
    for (QSpinBox* box : {m_width, m_height}) connect(box, &QSpinBox::valueChanged, this, &FigureDialog::preview);
    connect(m_format, &QComboBox::currentIndexChanged, this,
            [this](int file) { m_resolution->setEnabled(file == PngFile); });
    connect(buttons, &QDialogButtonBox::accepted, this, [this] {
        chooseOutputFile(this, "Save Figure", m_stem + figureExtensions[m_format->currentIndex()],
                         [this](const QString& path) { save(path); });
    });
    preview();
}

QLayout* FigureDialog::makeForm() {
    constexpr std::size_t mostLabels = 12;
    const Problem& problem = *m_equation.problem;
    auto* form = new QFormLayout;
    form->setContentsMargins(0, 0, 0, 0);
    m_format = addField(form, new QComboBox, "Save as",
                        "The page is a LaTeX document with the equation, the parameters, this figure as a PDF beside "
                        "it, and a paragraph on the methods.");
    m_format->addItems({"PDF", "SVG", "PNG", "LaTeX page with the figure"});
    m_width = addField(form, lengthBox(), "Width in mm", "One column of a journal is about 85 mm, and two are 170 mm.");
    m_height = addField(form, lengthBox(), "Height in mm");
    m_resolution = addField(form, new QSpinBox, "Resolution");
    m_resolution->setRange(72, 1200);
    m_resolution->setValue(600);
    m_resolution->setSuffix(" dpi");
    form->addRow("Band", m_choices->band());
    form->addRow("Axes", m_choices->axes());
    m_residuals = named(new QCheckBox("Plot the residuals below"), "Residuals beneath");
    m_residuals->setChecked(true);
    form->addRow(QString(), m_residuals);
    form->addRow(plainLabel("Axis labels", "title"));
    const auto addLabel = [&](const Variable& variable) {
        auto* field = named(new QLineEdit(toQt(axisTitle(variable))), "Label of " + toQt(variable.name));
        field->setPlaceholderText(field->text());
        field->setToolTip(plainTip(field->text()));
        connect(field, &QLineEdit::textChanged, this, &FigureDialog::preview);
        form->addRow(field);
        return field;
    };
    m_targetLabel = addLabel(problem.target);
    std::vector<int> inputs = numericInputsOf(problem, m_equation.model().expression);
    inputs.resize(std::clamp<std::size_t>(inputs.size(), 1, mostLabels), 0);
    for (const int input : inputs) m_inputLabels[input] = addLabel(problem.inputs[input]);
    form->addRow(paragraph("V_max, alpha and m/s^2 are typeset. Put the unit last, in brackets.", "muted"));
    return form;
}

FigureOptions FigureDialog::options() const {
    FigureOptions chosen{.width = lengthIn(m_width),
                         .height = lengthIn(m_height),
                         .targetLabel = m_targetLabel->text().toStdString(),
                         .residuals = m_residuals->isChecked(),
                         .curves = m_request};
    for (const auto& [input, field] : m_inputLabels) chosen.inputLabels[input] = field->text().toStdString();
    m_choices->writeTo(chosen.curves);
    return chosen;
}

void FigureDialog::preview() {
    const auto task = [this, equation = m_equation, known = m_curves, chosen = options(),
                       density = devicePixelRatioF()](const Job::Context&) -> Job::Reply {
        const auto curves = known ? known : std::make_shared<const ModelCurves>(equation.study(), equation.average());
        const Drawing drawing = drawFigure(*curves, chosen);
        const double pixelsInAPoint =
            std::min(figurePreviewSize.width() / drawing.width, figurePreviewSize.height() / drawing.height);
        QImage image = toImage(drawing, pixelsInAPoint * density);
        image.setDevicePixelRatio(density);
        return [this, curves, image, caption = toQt(drawing.description)] {
            m_curves = curves;
            m_picture->setPixmap(QPixmap::fromImage(image));
            showNotes(caption, false);
        };
    };
    m_previewJob.follow(task, [this](const Failure& failure) {
        m_picture->clear();
        showNotes(failure.message, true);
    });
}

void FigureDialog::save(const QString& path) {
    m_saveJob.start(
        [this, equation = m_equation, chosen = options(), file = m_format->currentIndex(),
         resolution = m_resolution->value(), path](const Job::Context&) -> Job::Reply {
            return [this, written = writeFigure(equation, chosen, file, resolution, path)] {
                emit exported("Exported " + written);
                accept();
            };
        },
        [this](const Failure& failure) { showNotes(failure.message, true); });
}

void FigureDialog::showNotes(const QString& notes, bool fault) {
    setRole(m_notes, fault ? "error" : "muted");
    m_notes->setText(notes);
}

}  // namespace blockfit
