// Buffered datasets to which recorders append rows during a run. ResultFile::stream creates them.
#pragma once

#include <functional>

#include "hdf5/hdf5.hpp"

namespace tightrope {

/// A stream is flushed when its buffered rows hold this many numbers, counting all ranks' columns.
constexpr size_t kBufferEntries = 1U << 16U;

/// The part of a Stream that does not depend on its number type, through which ResultFile manages
/// its streams. All calls are collective.
class AnyStream {
 public:
  virtual ~AnyStream() = default;

  /// Writes the buffered rows and releases the dataset, so that the file can be closed. Later rows
  /// start a new dataset in the next file.
  virtual void close() = 0;

  /// Appends this stream's rows from a file that was sealed at a checkpoint. The buffer must be
  /// empty.
  virtual void copy(const hdf5::Reader& part) = 0;
};

/// A dataset of T that grows by rows. Any push may start a collective write, so all ranks must push
/// the same number of rows at the same points of the run.
template <class T>
class Stream final : public AnyStream {
 public:
  /// Returns the root of the file that is being written, and creates that file if need be.
  using Opener = std::function<const hdf5::Group&()>;

  /// If `mine` is given, this rank pushes only those columns of each row. Otherwise every rank
  /// pushes the same whole rows, and writes a share of them.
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

  /// Appends a row of one number.
  void push(T value) { push_row(std::array{value}); }

  void close() override {
    if (!dataset_) create(rows_);  // all rows are in the buffer, so a chunk need be no larger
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
  /// The buffered rows and the columns that this rank writes.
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
  size_t width_;  // columns of a whole row
  std::optional<hdf5::Dataset<T>> dataset_;
  std::vector<T> buffer_;
  size_t rows_ = 0;  // in the buffer
};

}  // namespace tightrope
