#include "core/runs/runner.h"

#include "core/base/atomic_file.h"
#include "core/base/budget.h"
#include "core/base/phrases.h"
#include "core/base/statistics.h"
#include "core/runs/process.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <thread>

namespace blockfit {
namespace {

/// A repeat lies about this far from its run in the unit cube: a new point, where a smooth function has the old value.
constexpr double repeatDistance = 1e-9;
/// Two values that are closer than this share of the usual size are the same.
constexpr double sameValue = 1e-6;
constexpr std::size_t failuresToGiveUp = 6;
/// NaN is an answer, and a function may be defined on only a small part of its ranges.
constexpr std::size_t gapsToGiveUp = 24;

bool hasAnyValue(std::span<const SimulatorRun> runs) {
    return std::ranges::any_of(runs, [](const SimulatorRun& run) { return run.result.hasValue(); });
}

}  // namespace

Runner::Runner(const Simulator& simulator, std::span<const VariableRange> ranges, RunSettings settings, int threads,
               std::stop_token stop, std::function<void(RunCount)> onRun, std::function<void(Note)> onNote)
    : m_simulator(simulator), m_traits(simulator.traits()), m_ranges(ranges.begin(), ranges.end()), m_space(ranges),
      m_settings(std::move(settings)),
      // Runs that a cluster does need no core here.
      m_width(m_traits.calling != Simulator::Calling::SideBySide ? 1
              : threads > 0                                      ? threads
                                                                 : usableThreads(0)),
      m_stop(std::move(stop)), m_onRun(std::move(onRun)), m_onNote(std::move(onNote)), m_budget(m_settings.budget()) {}

void Runner::openLog() {
    const LogHeader header{m_traits.name, m_ranges, m_simulator.fingerprint()};
    if (!m_settings.resume.empty() && m_settings.resume != "none") return resumeNamed(header);
    if (m_settings.folder == "none") return adopt(RunLog(header));
    const std::filesystem::path folder = m_settings.folder.empty() ? usualRunFolder() : pathOfText(m_settings.folder);
    if (m_settings.resume.empty() && !m_traits.name.empty() && resumeLatest(folder, header)) return;
    try {
        adopt(RunLog::create(folder, header));
        m_onNote({fmt::format("Each run is kept in {}, from which the same search goes on after any interruption.",
                              pathText(logFile())),
                  NoteKind::Restatement});
    } catch (const WriteError& error) {
        const Remedy remedy{"Name another folder for the runs", "runs"};
        if (!m_settings.folder.empty() || m_traits.isOnDisk) throw InputError(error.what(), remedy);
        // A program that searches a function must also work where it has no home to write in.
        adopt(RunLog(header));
        m_onNote({fmt::format("{} The runs are not kept.", error.what()), remedy});
    }
}

void Runner::adopt(RunLog log) {
    m_log = std::move(log);
    m_asked.clear();
    m_ended = m_resumed = runs().size();
    m_gaps = m_values = m_failuresInARow = 0;
    m_slowest = 0;
    m_knowsOwnState = false;
    for (const SimulatorRun& run : runs()) {
        m_asked.emplace(run.point, &run - runs().data());
        m_gaps += run.result.isGap() ? 1 : 0;
        m_values += run.result.hasValue() ? 1 : 0;
        if (run.result.hasValue()) m_slowest = std::max(m_slowest, run.seconds);
    }
}

void Runner::resumeNamed(const LogHeader& header) {
    RunLog log = RunLog::open(pathOfText(m_settings.resume));
    if (log.contents().header.ranges != m_ranges)
        throw InputError(fmt::format("The runs in {} are of other variables or ranges.", m_settings.resume));
    log.setFingerprint(header.fingerprint);
    adopt(std::move(log));
    m_onNote({fmt::format("Going on from the {} in {}, as asked.", countText(runs().size(), "run"), m_settings.resume),
              NoteKind::Restatement});
}

bool Runner::resumeLatest(const std::filesystem::path& folder, const LogHeader& header) {
    std::optional<Note> passedOver;
    const auto passOver = [&](const RunLog& log, const std::string& why) {
        passedOver.emplace(
            fmt::format("The runs in {} are not used, since {}.", pathText(log.file()), why),
            Remedy{"If its values are as they were, go on from those runs by naming that file", "resume"});
        if (log.contents().finished) passedOver->kind = NoteKind::Restatement;  // no work is left hanging
    };
    constexpr std::size_t mostLookedAt = 20;
    std::vector<std::filesystem::path> files = RunLog::filesOf(folder, header);
    files.resize(std::min(files.size(), mostLookedAt));
    for (const std::filesystem::path& file : files) {
        RunLog log;
        try {
            log = RunLog::open(file);
        } catch (const InputError& error) {
            m_onNote({fmt::format("{} Its runs are not used.", error.what())});
            continue;
        }
        const LogContents& contents = log.contents();
        // Runs that all failed are likely to have lacked something that has been mended since.
        if (contents.header.ranges != m_ranges || !hasAnyValue(contents.runs)) continue;
        if (const std::vector<std::string> changes = contents.changesIn(header.fingerprint); !changes.empty()) {
            if (!passedOver)
                passOver(log, fmt::format("the {} has changed in {}", m_traits.noun, shortListText(changes, 3)));
            continue;
        }
        adopt(std::move(log));
        const std::string these = fmt::format("the {} in {}", countText(runs().size(), "run"), pathText(file));
        if (left() == 0 && !m_log.contents().finished) {
            m_onNote({fmt::format("Going on from {}. None is left to check that the {} still gives those values.",
                                  these, m_traits.noun),
                      Remedy{"Allow more runs to have that checked", "max-calls"}});
            return true;
        }
        // A search that finished has had its budget, and this is a new one. If it starts afresh, the check counts.
        const std::size_t before = runs().size();
        if (m_log.contents().finished) m_budget += before;
        const bool agrees = stillAgrees();
        m_budget = m_settings.budget() - (agrees ? 0 : runs().size() - before);
        if (agrees) {
            m_onNote({fmt::format("Going on from {}.", these), NoteKind::Restatement});
            return true;
        }
        m_log.setFingerprint({{"its values", "changed"}});
        passOver(m_log, fmt::format("the {} now gives another value at one of their points", m_traits.noun));
        break;
    }
    if (passedOver) m_onNote(*passedOver);
    return false;
}

std::vector<double> Runner::values() const {
    std::vector<double> all;
    for (const SimulatorRun& run : runs())
        if (run.result.hasValue()) all.push_back(run.result.value);
    return all;
}

DesignPoint Runner::pointBeside(DesignPoint point) const {
    Random random(runs().size());
    for (std::size_t i = 0; i < point.size(); ++i) {
        const double share = m_space.shareOf(i, point[i]);
        point[i] = m_space.valueAt(i, share + std::copysign(repeatDistance * random.uniform(1, 2), 0.5 - share));
    }
    return point;
}

RunResult Runner::runBeside(const DesignPoint& point) {
    const DesignPoint beside = pointBeside(point);
    runBatch({&beside, 1}, RunPurpose::Repeat);
    const auto made = m_asked.find(beside);
    return made == m_asked.end() ? RunResult() : runs()[made->second].result;
}

bool Runner::stillAgrees() {
    constexpr double beyondNoise = 30;
    constexpr double shareOfSpread = 0.05;
    const std::vector<double> logged = values();
    if (logged.empty() || left() == 0) return true;
    // A large value shows most changes, and each check takes another.
    const double size = magnitudeQuantile(logged, 0.5);
    std::vector<SimulatorRun> large;
    std::ranges::copy_if(runs(), std::back_inserter(large),
                         [&](const SimulatorRun& run) { return std::abs(run.result.value) >= size; });
    const SimulatorRun old = large[Random(runs().size()).below(large.size())];
    const bool wasNoisy = showsNoise();
    const double rounding = sameValue * std::min(std::abs(old.result.value), std::max(spreadOf(logged), size * 1e-3));

    std::vector<double> again;
    for (int tries = 0; tries < 2 && left() > 0; ++tries) {
        const RunResult result = runBeside(old.point);
        if (m_stop.stop_requested()) throw InputError("The search was stopped while earlier runs were being checked.");
        if (std::abs(result.value - old.result.value) <= rounding) return true;
        if (result.kind != RunResult::Kind::Failed)
            again.push_back(result.value);
        else if (again.empty() && (tries > 0 || left() == 0))  // what it lacks may come back, so the log stays good
            throw InputError(
                fmt::format("The {} now fails where it gave a value before: {}", m_traits.noun, result.message));
    }
    const double scatter = std::abs(again.front() - again.back());
    return (wasNoisy || scatter > rounding) &&
           std::abs(std::midpoint(again.front(), again.back()) - old.result.value) <=
               std::max(beyondNoise * scatter, shareOfSpread * spreadOf(logged));
}

void Runner::repeatUntil(std::size_t count) {
    const auto made = static_cast<std::size_t>(std::ranges::count(runs(), RunPurpose::Repeat, &SimulatorRun::purpose));
    std::vector<DesignPoint> points;
    std::size_t passed = 0;
    for (const SimulatorRun& run : runs())
        if (run.result.hasValue() && run.purpose != RunPurpose::Repeat && passed++ >= made && passed <= count)
            points.push_back(pointBeside(run.point));
    runBatch(points, RunPurpose::Repeat);
}

std::vector<Replicate> Runner::replicates() const {
    const double beside = 10 * repeatDistance * repeatDistance * static_cast<double>(m_space.inputs());
    std::vector<Replicate> found;
    for (const SimulatorRun& repeat : runs()) {
        if (repeat.purpose != RunPurpose::Repeat || !repeat.result.hasValue()) continue;
        const DesignPoint place = m_space.inUnitCube(repeat.point);
        const auto first = std::ranges::find_if(runs(), [&](const SimulatorRun& run) {
            return run.result.hasValue() && squaredDistance(m_space.inUnitCube(run.point), place) < beside;
        });
        if (&*first != &repeat) found.push_back({first->point, first->result.value, repeat.result.value});
    }
    return found;
}

bool Runner::showsNoise() const {
    return std::ranges::any_of(replicates(), [&](const Replicate& pair) {
        const double size = std::max(std::abs(pair.first), magnitudeQuantile(values(), 0.5));
        return std::abs(pair.second - pair.first) > sameValue * size;
    });
}

std::optional<double> Runner::valueAt(const DesignPoint& point) const {
    const auto found = m_asked.find(point);
    if (found == m_asked.end() || !runs()[found->second].result.hasValue()) return std::nullopt;
    return runs()[found->second].result.value;
}

void Runner::run(std::span<const DesignPoint> points, RunPurpose purpose) {
    // Until some run has given a value, they go a few at a time.
    const std::size_t few =
        m_traits.calling == Simulator::Calling::AllAtOnce ? points.size() : std::max(failuresToGiveUp, m_width);
    while (!points.empty() && !m_stop.stop_requested()) {
        const std::size_t count = m_values == 0 ? std::min(few, points.size()) : points.size();
        runBatch(points.first(count), purpose);
        checkFirstRuns();
        if (hasBrokenDown())
            checkStillWorks();
        else
            points = points.subspan(count);
    }
    checkUnchanged();
}

void Runner::runBatch(std::span<const DesignPoint> points, RunPurpose purpose) {
    std::vector<DesignPoint> fresh;
    std::set<DesignPoint> seen;
    for (const DesignPoint& point : points)
        if (fresh.size() < left() && !m_asked.contains(point) && seen.insert(point).second) fresh.push_back(point);
    std::span<const DesignPoint> waiting = fresh;
    const auto work = [&] {
        std::unique_lock lock(m_mutex);
        try {
            while (!waiting.empty() && !m_failure && !m_stop.stop_requested() &&
                   (purpose == RunPurpose::Repeat || !hasBrokenDown()))
                runNext(waiting, purpose, lock);
        } catch (...) {
            if (!lock) lock.lock();
            if (!m_failure) m_failure = std::current_exception();
        }
    };
    const Budget clock;
    {
        std::vector<std::jthread> others;
        while (others.size() + 1 < std::min(m_width, fresh.size())) others.emplace_back(work);
        work();
    }
    m_secondsWaited += clock.elapsed();
    if (!m_traits.isOnDisk && !fresh.empty()) noteOwnState();
    if (m_failure) std::rethrow_exception(m_failure);
}

void Runner::runNext(std::span<const DesignPoint>& waiting, RunPurpose purpose, std::unique_lock<std::mutex>& lock) {
    const std::span points = waiting.first(m_traits.calling == Simulator::Calling::AllAtOnce ? waiting.size() : 1);
    waiting = waiting.subspan(points.size());
    std::size_t index = runs().size();
    for (const DesignPoint& point : points) m_asked.emplace(point, m_log.start(point, purpose));
    const double limit = secondsForARun();
    lock.unlock();
    const Budget clock;
    std::vector<RunResult> results = m_simulator.run(points, limit, m_stop);
    const double seconds = clock.elapsed() / static_cast<double>(points.size());
    lock.lock();
    for (RunResult& result : results) {
        ++m_ended;
        m_gaps += result.isGap() ? 1 : 0;
        m_values += result.hasValue() ? 1 : 0;
        if (result.hasValue()) m_slowest = std::max(m_slowest, seconds);
        m_failuresInARow = result.kind == RunResult::Kind::Failed && m_values > 0 ? m_failuresInARow + 1 : 0;
        m_log.end(index++, std::move(result), seconds);
    }
    if (!m_knowsOwnState) noteOwnState();
    m_onRun(count());
}

void Runner::noteOwnState() {
    m_knowsOwnState = true;
    m_log.addOwnState(m_log.contents().changesIn(m_simulator.fingerprint()));
}

double Runner::secondsForARun() const {
    constexpr double anHour = 3600;
    constexpr double aMinute = 60;
    constexpr double timesTheSlowest = 100;
    constexpr std::size_t enoughToTell = 5;
    return m_settings.seconds.value_or(
        m_values < enoughToTell ? anHour
                                : std::max(aMinute, std::min(timesTheSlowest * m_slowest, anHour + m_slowest)));
}

void Runner::checkFirstRuns() const {
    if (m_values > 0 || m_gaps == 0 || m_stop.stop_requested()) return;
    const auto failures = static_cast<std::size_t>(std::ranges::count_if(
        runs(), [](const SimulatorRun& run) { return run.result.kind == RunResult::Kind::Failed; }));
    if (failures < failuresToGiveUp && m_gaps < gapsToGiveUp && left() > 0) return;
    throw InputError(fmt::format("The {} gave no finite value in its first {}. {}", m_traits.noun,
                                 countText(m_gaps, "run"), gapsText()));
}

bool Runner::hasBrokenDown() const {
    return m_failuresInARow >= failuresToGiveUp;
}

/// A full disk or a lost licence would turn the rest of the budget into gaps.
void Runner::checkStillWorks() {
    if (!m_stop.stop_requested()) (void)stillAgrees();
    m_failuresInARow = 0;
}

/// A file that changes only after the first run may be one that a failing run writes, or a program that was rebuilt.
void Runner::checkUnchanged() {
    if (!m_traits.isOnDisk || m_stop.stop_requested() || left() == 0) return;
    const Fingerprint now = m_simulator.fingerprint();
    const std::vector<std::string> changes = m_log.contents().changesIn(now);
    if (changes.empty()) return;
    if (stillAgrees()) return m_log.setFingerprint(now);
    m_log.setFingerprint({{"its values", "changed"}});
    throw InputError(fmt::format("The {} was changed during the search, in {}, and gives other values. Start again.",
                                 m_traits.noun, shortListText(changes, 3)));
}

std::string Runner::gapsText() const {
    constexpr std::size_t mostMessages = 3;
    std::map<std::string, std::vector<const SimulatorRun*>> byMessage;
    for (const SimulatorRun& run : runs())
        if (run.result.isGap()) byMessage[run.result.message].push_back(&run);
    std::vector<std::vector<const SimulatorRun*>> groups;
    groups.reserve(byMessage.size());
    for (auto& each : byMessage) groups.push_back(std::move(each.second));
    std::ranges::stable_sort(groups, std::greater(), [](const auto& group) { return group.size(); });
    groups.resize(std::min(groups.size(), mostMessages));
    std::string text;
    for (const std::vector<const SimulatorRun*>& group : groups) {
        std::vector<std::string> place(m_ranges.size());
        for (std::size_t i = 0; i < place.size(); ++i)
            place[i] = fmt::format("{} = {:.6g}", m_ranges[i].name, group.front()->point[i]);
        const std::string& message = group.front()->result.message;
        text += fmt::format("{}At {}{}, {}{}", text.empty() ? "" : " ", listText(place),
                            group.size() > 1 ? ", and at " + countText(group.size() - 1, "other point") : "", message,
                            message.ends_with('.') ? "" : ".");
    }
    return text;
}

}  // namespace blockfit
