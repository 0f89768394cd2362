// The interface through which the parts of a simulation save and restore their state.
#pragma once

#include <string>
#include <tuple>
#include <vector>

#include "tightrope/core/matrix.hpp"
#include "tightrope/parallel/partition.hpp"

namespace tightrope {

/// A checkpoint that is being written or read. Each part of a simulation has one function,
/// `save_or_restore`, that passes its state to the `transfer` functions under unique names. These
/// functions read their arguments when saving, and overwrite them when restoring.
///
/// The saved state must not depend on the number of ranks, so that a run can resume on a different
/// number. The `transfer` functions and `lacks` are collective.
class Archive {
 public:
  virtual ~Archive() = default;

  /// True when the state is being restored, and false when it is being saved.
  virtual bool restores() const = 0;

  /// Whether the checkpoint being restored is from an earlier version that did not save this item.
  virtual bool lacks(const std::string& /*name*/) const { return false; }

  /// Transfers a list that is the same on all ranks and whose length varies. Restoring resizes it.
  virtual void transfer_list(const std::string& name, Vector& values) = 0;

  /// Transfers an array of `total` numbers that is split over the ranks. `mine` points to this
  /// rank's numbers, whose global indices are `part`.
  virtual void transfer_share(const std::string& name, double* mine, Range part, size_t total) = 0;

  /// Transfers numbers that are the same on all ranks and whose count is fixed by the settings.
  virtual void transfer(const std::string& name, std::span<double> values) = 0;

  /// Transfers a few scalars that are the same on all ranks. They are stored as doubles, so an
  /// integer must be below 2⁵³.
  template <class... Number>
  void transfer_numbers(const std::string& name, Number&... numbers) {
    Vector values{static_cast<double>(numbers)...};
    transfer(name, values);
    size_t at = 0;
    ((numbers = static_cast<Number>(values[at++])), ...);
  }

  /// Transfers a list of structs that is the same on all ranks. `fields(record)` returns a std::tie
  /// of the record's numeric members. The list is rebuilt from these members even when saving, so
  /// any other member is reset.
  template <class List, class Fields>
  void transfer_records(const std::string& name, List& records, const Fields& fields) {
    Vector values;
    for (auto& record : records) {
      std::apply([&](auto&... field) { (values.push_back(static_cast<double>(field)), ...); },
                 fields(record));
    }
    transfer_list(name, values);
    records.clear();
    for (size_t at = 0; at < values.size();) {
      std::apply([&]<class... Field>(
                     Field&... field) { ((field = static_cast<Field>(values.at(at++))), ...); },
                 fields(records.emplace_back()));
    }
  }
};

}  // namespace tightrope
