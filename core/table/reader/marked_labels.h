#pragma once

#include "core/table/reader/shape.h"

#include <set>

namespace blockfit::reader {

/// Tells a row whose label starts with the mark of a comment, as #1 does, from a row that was commented out.
class MarkedLabels {
public:
    /// All three must outlive it.
    MarkedLabels(std::string_view text, const Shape& shape, const FieldReader& reader)
        : m_text(text), m_shape(shape), m_reader(reader) {}

    /// Of a commented record of the text.
    [[nodiscard]] bool isRow(const Record& record);

private:
    [[nodiscard]] bool hasShapeOfRow(const Record& record) const;
    [[nodiscard]] std::set<std::string_view> findLabels() const;

    std::string_view m_text;
    const Shape& m_shape;
    const FieldReader& m_reader;
    std::optional<std::set<std::string_view>> m_labels;  ///< Found when first needed, since that takes a pass.
};

}  // namespace blockfit::reader
