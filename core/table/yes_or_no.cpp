#include "core/table/yes_or_no.h"

#include "core/table/labels.h"

#include <algorithm>
#include <cmath>
#include <map>

namespace blockfit {
namespace {

/// NaN if it is missing, and nothing if it is no answer.
std::optional<double> answerIn(std::string_view label) {
    static const std::map<std::string, double> answers = {
        {"yes", 1}, {"no", 0}, {"y", 1}, {"n", 0}, {"true", 1}, {"false", 0}, {"", NAN}, {"na", NAN}, {"n/a", NAN}};
    constexpr std::size_t longest = 5;
    const auto found = label.size() > longest ? answers.end() : answers.find(foldedText(label));
    return found == answers.end() ? std::nullopt : std::optional(found->second);
}

}  // namespace

void valueAnswers(Table& table) {
    const std::vector<std::string> first = table.rows() == 0 ? std::vector<std::string>() : table.labels(0);
    std::map<std::size_t, std::vector<double>> candidates;
    for (std::size_t index = 0; index < first.size(); ++index)
        if (const Column& column = table.columns[index];
            column.kind == ColumnKind::Text && column.values.empty() && answerIn(first[index]))
            candidates[index] = {};
    for (std::size_t row = 0; row < table.rows() && !candidates.empty(); ++row) {
        const std::vector<std::string> labels = table.labels(row);
        for (auto& [index, values] : candidates)
            if (const std::optional<double> answer = answerIn(labels[index])) values.push_back(*answer);
        std::erase_if(candidates, [row](const auto& candidate) { return candidate.second.size() <= row; });
    }
    for (auto& [index, values] : candidates)
        if (std::ranges::count(values, 0.0) > 0 && std::ranges::count(values, 1.0) > 0)
            table.columns[index].values = std::move(values);
}

bool holdsAnswers(const Column& column) {
    const auto isAnswer = [](double value) { return value == 0 || value == 1 || std::isnan(value); };
    const auto known = std::ranges::count_if(column.values, [](double value) { return !std::isnan(value); });
    // Text with a few numbers in it has values too, but on fewer than half of its rows.
    return column.kind == ColumnKind::Text && 2 * known > std::ssize(column.values) &&
           std::ranges::all_of(column.values, isAnswer);
}

}  // namespace blockfit
