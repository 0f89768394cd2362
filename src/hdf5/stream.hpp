#pragma once

#include <functional>

#include "hdf5/hdf5.hpp"

namespace tightrope {

/// A buffer goes to the file when it holds this many numbers.
constexpr size_t kBufferEntries = 1U << 16U;

/// A dataset that grows as the run goes, in whichever file is open. All calls are collective.
class AnyStream {
 public:
  virtual ~AnyStream() = default;

  /// Writes what is left, and lets go of the file.
  virtual void close() = 0;

  /// Appends the rows that an earlier part of the run holds.
  virtual void copy(const hdf5::Reader& part) = 0;
};

template <class T>
class Stream final : public AnyStream {
 public:
  using Opener = std::function<const hdf5::Group&()>;

  /// With `mine`, each rank has only those columns of a row. Otherwise all ranks have all.
  Stream(Opener root, std::string path, hdf5::Layout layout, std::optional<Range> mine,
         const Communicator& communicator)
      : root_(std::move(root)),
        path_(std::move(path)),
        layout_(std::move(layout)),
        mine_(mine),
        communicator_(communicator),
        width_(layout_.columns.value_or(1)) {}

  template <class Row>
  void push_row(const Row& row) {
    for (const auto value : row) buffer_.push_back(static_cast<T>(value));
    if (++rows_ * width_ >= kBufferEntries) flush();
  }

  void push(T value) { push_row(std::array{value}); }

  void close() override {
    if (!dataset_) create(rows_);  // all its rows are here, so its chunk need be no larger
    flush();
    dataset_.reset();
  }

  void copy(const hdf5::Reader& part) override {
    const size_t total = part.shape(path_).at(0);
    const size_t piece = 1 + 16 * kBufferEntries / width_;
    for (size_t first = 0; first < total; first += piece) {
      rows_ = std::min(piece, total - first);
      const auto [rows, columns] = my_rectangle();
      buffer_.resize(rows.size() * columns.size());
      part.read(path_, {first + rows.first, first + rows.end}, columns, buffer_.data());
      write(buffer_.data());
    }
  }

 private:
  std::pair<Range, Range> my_rectangle() const {
    return mine_ ? std::pair(Range{0, rows_}, *mine_)
                 : std::pair(communicator_.share(rows_), Range{0, width_});
  }

  void flush() { write(buffer_.data() + my_rectangle().first.first * width_); }

  void create(size_t rows) {
    dataset_.emplace(root_().template dataset<T>(path_, {layout_.units, layout_.columns, rows}));
  }

  void write(const T* values) {
    if (!dataset_) create(layout_.expected_rows);
    if (rows_ == 0) return;
    const auto [rows, columns] = my_rectangle();
    const size_t first = dataset_->rows();
    dataset_->grow(rows_);
    dataset_->write({first + rows.first, first + rows.end}, columns, values);
    buffer_.clear();
    rows_ = 0;
  }

  Opener root_;
  std::string path_;
  hdf5::Layout layout_;
  std::optional<Range> mine_;
  Communicator communicator_;
  size_t width_;
  std::optional<hdf5::Dataset<T>> dataset_;
  std::vector<T> buffer_;
  size_t rows_ = 0;
};

}  // namespace tightrope
