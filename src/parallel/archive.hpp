#pragma once

#include <string>
#include <tuple>
#include <vector>

#include "tightrope/core/matrix.hpp"
#include "tightrope/parallel/partition.hpp"

namespace tightrope {

/// Where a run's state is saved or restored. One function of each part serves both ways: it names
/// what the part keeps. Nothing in it may depend on the number of ranks. Calls are collective.
class Archive {
 public:
  virtual ~Archive() = default;

  virtual bool restores() const = 0;

  /// Whether it restores from a checkpoint of an earlier version, which did not keep this item.
  virtual bool lacks(const std::string& /*name*/) const { return false; }

  /// Numbers that all ranks hold. Restoring sets their count too.
  virtual void transfer_list(const std::string& name, Vector& values) = 0;

  /// This rank's `part` of `total` numbers.
  virtual void transfer_share(const std::string& name, double* mine, Range part, size_t total) = 0;

  /// Numbers that all ranks hold, whose count the settings fix.
  virtual void transfer(const std::string& name, std::span<double> values) = 0;

  /// Counts are below 2⁵³, so doubles hold them.
  template <class... Number>
  void transfer_numbers(const std::string& name, Number&... numbers) {
    Vector values{static_cast<double>(numbers)...};
    transfer(name, values);
    size_t at = 0;
    ((numbers = static_cast<Number>(values[at++])), ...);
  }

  /// A list of records that all ranks hold. `fields` ties the numbers of one.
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
