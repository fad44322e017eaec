#include "ui/dialogs/export_dialog.h"

#include "core/base/atomic_file.h"
#include "ui/theme/text.h"
#include "ui/widgets/basics.h"
#include "ui/widgets/file_dialogs.h"
#include "ui/widgets/remembered_fields.h"

#include <QApplication>
#include <QCheckBox>
#include <QClipboard>
#include <QDialogButtonBox>
#include <QFileInfo>
#include <QFontDatabase>
#include <QListWidget>
#include <QPlainTextEdit>
#include <QSettings>
#include <QSpinBox>

#include <algorithm>

namespace blockfit {
namespace {

constexpr const char* exportFormatKey = "export/format";

ExportFormat rememberedFormat(const Project& project) {
    const std::string name = QSettings().value(exportFormatKey).toString().toStdString();
    const auto info = std::ranges::find(exportFormats(), name, &FormatInfo::name);
    const bool suits = info != exportFormats().end() && (!project.dynamics || canExport(project, info->format));
    return suits ? info->format : ExportFormat::Python;
}

}  // namespace

ExportDialog::ExportDialog(QWidget* parent, Project project, std::size_t selected, std::optional<ExportFormat> format,
                           QString stem)
    : QDialog(parent), m_project(std::move(project)), m_selected(selected), m_stem(std::move(stem)),
      m_formats(named(new QListWidget, "Format")),
      m_digits(named(new QSpinBox, "Digits",
                     "Significant digits of the constants. Automatic keeps all of them in code, "
                     "and elsewhere the fewest that cost no accuracy.")),
      m_document(named(new QCheckBox, "Whole document")),
      m_byBlocks(named(new QCheckBox("Block by block"), "Block by block", "An equation for each block and factor.")),
      m_symbolic(named(new QCheckBox("Parameters as symbols"), "Symbols",
                       "Symbols for the parameters, and a table of their values.")),
      m_allTargets(named(new QCheckBox("All the targets"), "All the targets")),
      m_preview(named(new QPlainTextEdit, "Preview")), m_notes(paragraph({}, "muted")), m_copy(pushButton("Copy")) {
    setWindowTitle("Export");
    for (const FormatInfo& info : exportFormats()) m_formats->addItem(toQt(info.title));
    for (const FormatInfo& info : exportFormats())
        m_formats->setRowHidden(static_cast<int>(info.format),
                                m_project.dynamics && !canExport(m_project, info.format));
    m_formats->setCurrentRow(static_cast<int>(format.value_or(rememberedFormat(m_project))));
    m_formats->setFixedWidth(m_formats->sizeHintForColumn(0) + 30);
    m_digits->setRange(0, 17);
    m_digits->setSpecialValueText("Automatic");
    m_notes->setObjectName("Export notes");
    m_preview->setReadOnly(true);
    m_preview->setTabChangesFocus(true);
    m_preview->setFont(QFontDatabase::systemFont(QFontDatabase::FixedFont));
    QDialogButtonBox* buttons = dialogButtons(this, "Save…");
    buttons->addButton(m_copy, QDialogButtonBox::ActionRole);
    QLayout* choices =
        hbox({plainLabel("Digits"), m_digits, m_document, m_symbolic, m_byBlocks, m_allTargets, spring}, 12);
    setLayout(vbox({{hbox({m_formats, {vbox({choices, {m_preview, 1}, m_notes}), 1}}, 14), 1}, buttons}, 12, 16));
    resize(880, 480);

    const QList<QWidget*> fields{m_digits, m_document, m_symbolic, m_byBlocks};
    const auto formatName = [this] { return toQt(exportFormats()[m_formats->currentRow()].name); };
    recallFields("export/" + formatName(), fields);
    connect(this, &QDialog::accepted, this, [this, fields, formatName] {
        rememberFields("export/" + formatName(), fields);
        if (options().format != ExportFormat::Latex) QSettings().setValue(exportFormatKey, formatName());
    });

    connect(m_formats, &QListWidget::currentRowChanged, this, &ExportDialog::preview);
    connect(m_digits, &QSpinBox::valueChanged, this, &ExportDialog::preview);
    connect(m_document, &QCheckBox::toggled, this, &ExportDialog::preview);
    connect(m_byBlocks, &QCheckBox::toggled, this, &ExportDialog::preview);
    connect(m_symbolic, &QCheckBox::toggled, this, &ExportDialog::preview);
    connect(m_allTargets, &QCheckBox::toggled, this, &ExportDialog::preview);
    connect(m_copy, &QPushButton::clicked, this, [this] {
        QApplication::clipboard()->setText(m_text);
        emit exported("Copied to the clipboard");
        accept();
    });
    connect(buttons, &QDialogButtonBox::accepted, this, [this] {
        const bool sheet = options().format == ExportFormat::Excel && options().document;
        const QString extension = sheet ? ".csv" : toQt(exportFormats()[m_formats->currentRow()].extension);
        chooseOutputFile(this, "Export", m_stem + extension, [this](const QString& path) { save(path); });
    });
    preview();
}

ExportOptions ExportDialog::options() const {
    ExportOptions chosen{.format = static_cast<ExportFormat>(m_formats->currentRow())};
    if (m_digits->value() > 0) chosen.digits = m_digits->value();
    chosen.document = m_document->isChecked();
    chosen.byBlocks = m_byBlocks->isChecked();
    chosen.symbolic = m_symbolic->isChecked();
    return chosen;
}

Project ExportDialog::subject() const {
    const bool all = m_project.dynamics || (!m_allTargets->isHidden() && m_allTargets->isChecked());
    return all ? m_project : Project{{m_project.equations[m_selected]}};
}

void ExportDialog::preview() {
    constexpr int longestPreview = 20'000;  // characters; a report's plots are far more
    const ExportOptions chosen = options();
    const bool latex = chosen.format == ExportFormat::Latex;
    m_document->setText(latex ? "Complete document" : "Sheet with input cells");
    m_document->setVisible(latex || chosen.format == ExportFormat::Excel);
    m_byBlocks->setVisible(latex && !m_project.dynamics);
    m_symbolic->setVisible(latex && !m_project.dynamics);
    m_allTargets->setVisible(!m_project.isSingle() && !m_project.dynamics && canExport(m_project, chosen.format));
    const bool code = chosen.format == ExportFormat::Python || chosen.format == ExportFormat::C ||
                      chosen.format == ExportFormat::Matlab;
    m_preview->setLineWrapMode(code ? QPlainTextEdit::NoWrap : QPlainTextEdit::WidgetWidth);
    m_copy->setEnabled(false);
    m_previewJob.start(
        [this, project = subject(), chosen](const Job::Context&) -> Job::Reply {
            return [this, result = exportProject(project, chosen)] {
                m_text = toQt(result.text);
                m_preview->setPlainText(m_text.size() > longestPreview ? m_text.left(longestPreview) + "…" : m_text);
                m_copy->setEnabled(true);
                showNotes(toQt(result.notes).join(' '), false);
            };
        },
        [this](const Failure& failure) {
            m_preview->clear();
            showNotes(failure.message, true);
        });
}

void ExportDialog::save(const QString& path) {
    ExportOptions chosen = options();
    if (chosen.format == ExportFormat::Matlab) chosen.functionName = QFileInfo(path).completeBaseName().toStdString();
    m_saveJob.start(
        [this, project = subject(), chosen, path](const Job::Context&) -> Job::Reply {
            writeFileAtomically(toPath(path), exportProject(project, chosen).text);
            return [this, path] {
                emit exported("Exported " + QFileInfo(path).fileName());
                accept();
            };
        },
        [this](const Failure& failure) { showNotes(failure.message, true); });
}

void ExportDialog::showNotes(const QString& notes, bool fault) {
    setRole(m_notes, fault ? "error" : "muted");
    setOptionalText(m_notes, notes);
}

}  // namespace blockfit
