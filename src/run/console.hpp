#pragma once

#include <chrono>
#include <cstdint>
#include <string>

#include "tightrope/network/network.hpp"

namespace tightrope {

class Stopwatch {
 public:
  double seconds() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }

 private:
  using Clock = std::chrono::steady_clock;
  Clock::time_point start_ = Clock::now();
};

/// What the user sees. Only rank 0 speaks, and when quiet it gives only answers and warnings.
class Console {
 public:
  Console(bool is_root, bool quiet);

  void answer(std::string_view text);  // what was asked for, to standard output
  void say(std::string_view line);     // to standard output
  void warn(std::string_view line);    // to standard error

  /// Names the run that warnings and progress are about, where there are several.
  void set_subject(const std::string& name) { subject_ = name.empty() ? name : name + ": "; }

  /// Progress goes to standard error: one line that a terminal rewrites, or plain lines in a log.
  void start_progress(uint64_t steps_done);
  void show_progress(const Timing& timing, uint64_t steps_done);
  void end_progress();

 private:
  bool is_root_;
  bool talks_;
  bool on_terminal_;
  std::string subject_;
  bool line_open_ = false;
  Stopwatch stopwatch_;
  double next_report_ = 0;  // s
  uint64_t first_step_ = 0;
};

}  // namespace tightrope
