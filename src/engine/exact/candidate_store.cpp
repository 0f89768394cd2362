// Fills the CandidateStore, and finds a neuron in it.
#include "engine/exact/candidate_store.hpp"

#include <utility>

namespace tightrope {

void CandidateStore::clear() {
  numbers_.clear();
  links_.clear();
  if (!record_of_.empty()) record_of_.clear();
  sorted_ = indexed_ = rows_ = 0;
}

void CandidateStore::take(Vector& message) {
  clear();
  numbers_.swap(message);
  is_borrowed_ = true;
  links_.resize(numbers_.size() / width_);
  sorted_ = indexed_ = size();
}

void CandidateStore::give_back(Vector& message) {
  clear();
  if (std::exchange(is_borrowed_, false)) numbers_.swap(message);
}

void CandidateStore::append(VectorView message) {
  numbers_.insert(numbers_.end(), message.begin(), message.end());
  links_.resize(numbers_.size() / width_);
}

size_t CandidateStore::add_rows(size_t count) {
  rows_ += count;
  if (rows_ > records_.size()) {
    starts_.resize(rows_);
    slopes_.resize(rows_);
    records_.resize(rows_);
  }
  return rows_ - count;
}

std::optional<size_t> CandidateStore::find(size_t neuron) {
  for (; indexed_ < size(); ++indexed_) record_of_[(*this)[indexed_].neuron] = indexed_;
  if (const auto later = record_of_.find(neuron); later != record_of_.end()) return later->second;
  size_t record = 0;
  for (size_t left = sorted_; left > 1; left -= left / 2)
    record += (*this)[record + left / 2].neuron <= neuron ? left / 2 : 0;
  return sorted_ > 0 && (*this)[record].neuron == neuron ? std::optional(record) : std::nullopt;
}

}  // namespace tightrope
