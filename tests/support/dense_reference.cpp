// Implements the reference network with dense matrices, and the plain draw of a fixed in-degree.
#include "support/dense_reference.hpp"

#include <algorithm>
#include <cmath>
#include <deque>
#include <random>

#include "tightrope/config/ini.hpp"

namespace tightrope {
namespace {

class DenseNetwork {
 public:
  explicit DenseNetwork(const Plan& plan)
      : network_(plan.network),
        config_(parse_ini(plan.config, "")),
        n_(network_.neurons()),
        dt_(network_.timing.dt),
        lambda_d_(setting("decoder-leak").number()),
        gamma_(n_, Vector(network_.dimensions())),
        fast_(n_, n_),
        slow_(n_, n_),
        v_(n_),
        trace_(n_),
        held_(network_.initial_state) {
    const double scale = std::pow(setting("reference-size").number() / static_cast<double>(n_), 2);
    const double mu = setting("quadratic-cost").number() * scale;
    const double nu = setting("linear-cost").number() * scale;
    sigma_ = setting("noise").number() * scale;
    lambda_v_ = setting("voltage-leak").number();
    const double usual_delay = network_.rule == SpikeRule::exact ? 0 : 1;
    delay_ = setting("delay").is("auto") ? usual_delay : setting("delay").seconds() / dt_;
    for (size_t i = 0; i < n_; ++i) network_.populations[0].kernel(i, gamma_[i]);
    const size_t degree = setting("in-degree").is("all") ? n_ - 1 : setting("in-degree").count();
    share_ = static_cast<double>(degree + 1) / static_cast<double>(n_);
    std::vector<std::set<size_t>> heard;
    for (size_t i = 0; i < n_; ++i) heard.push_back(plain_sources(network_.seed, n_, degree, i));
    for (size_t k = 0; k < n_; ++k) {
      const Vector predicted = predict(gamma_[k]);
      for (size_t i = 0; i < n_; ++i) {
        if (i != k && !heard[i].contains(k)) continue;
        fast_(i, k) = dot(gamma_[i], gamma_[k]) + (i == k ? mu * lambda_d_ * lambda_d_ : 0);
        slow_(i, k) = dot(gamma_[i], predicted);
      }
      threshold_.push_back((nu * lambda_d_ + fast_(k, k)) / 2);
    }
  }

  std::vector<size_t> step(uint64_t step, const Vector& c) {
    std::vector<float> xi(whole_groups(n_));
    RandomStream(network_.seed, Purpose::voltage_noise, network_.trial).fill_normal(0, step, xi);
    const Vector from_start = predict(held_);
    Vector drive(n_);
    Vector rise(n_);
    for (size_t i = 0; i < n_; ++i) {
      drive[i] =
          share_ * (dot(gamma_[i], c) + dot(gamma_[i], from_start)) + dot(slow_.row(i), trace_);
      rise[i] = dt_ * (drive[i] - lambda_v_ * v_[i]) + sigma_ * std::sqrt(dt_) * xi[i];
    }
    for (double& value : trace_) value *= 1 - lambda_d_ * dt_;
    for (double& value : held_) value *= 1 - lambda_d_ * dt_;
    if (network_.rule == SpikeRule::exact) return play_out(static_cast<double>(step), rise);

    add(v_, rise);
    history_.push_back(network_.rule == SpikeRule::poisson ? draw(drive) : over_threshold());
    for (const size_t k : history_.back()) v_[k] -= fast_(k, k);
    if (const auto steps = static_cast<size_t>(std::round(delay_)); history_.size() >= steps) {
      for (const size_t k : history_[history_.size() - steps]) arrive(k);
    }
    return history_.back();
  }

  const Vector& kernel(size_t i) const { return gamma_[i]; }
  const Vector& phases() const { return phases_; }  // of all spikes so far under the rule exact
  double decoder_leak() const { return lambda_d_; }

 private:
  const Value& setting(std::string_view key) const { return *find_last(config_, key); }

  Vector predict(const Vector& x) const {  // (A + λd·I)·x
    Vector result(x.size());
    add(result, x, lambda_d_);
    add_product(result, network_.system, x);
    return result;
  }

  void arrive(size_t k) {
    for (size_t i = 0; i < n_; ++i) v_[i] -= i == k ? 0 : fast_(i, k);
    trace_[k] += 1;
  }

  std::vector<size_t> over_threshold() const {
    std::vector<size_t> fired;
    for (size_t i = 0; i < n_; ++i) {
      if (v_[i] > threshold_[i]) fired.push_back(i);
    }
    if (network_.rule == SpikeRule::all || fired.empty()) return fired;
    return {std::ranges::max(fired, {}, [&](size_t i) { return v_[i] - threshold_[i]; })};
  }

  std::vector<size_t> draw(const Vector& drive) {
    std::vector<size_t> fired;
    for (size_t i = 0; i < n_; ++i) {
      if (drive[i] <= 0) continue;
      const auto pool = static_cast<double>(gamma_[i][0] > 0 ? (n_ + 1) / 2 : n_ / 2);
      std::poisson_distribution<size_t> count(dt_ * drive[i] / (squared_norm(gamma_[i]) * pool));
      fired.insert(fired.end(), count(generator_), i);
    }
    return fired;
  }

  // Goes from event to event. An event is a crossing of threshold, or the arrival of a spike.
  std::vector<size_t> play_out(double step, const Vector& rise) {
    std::vector<size_t> fired;
    for (double left = 1;;) {
      size_t next = n_;
      double furthest = 0;
      double wait = left;
      for (size_t i = 0; i < n_; ++i) {
        const double over = v_[i] - threshold_[i];
        if (over > furthest) {
          std::tie(next, furthest, wait) = std::tuple(i, over, 0.0);
        } else if (furthest == 0 && rise[i] > 0 && -over / rise[i] < wait) {
          std::tie(next, wait) = std::tuple(i, -over / rise[i]);
        }
      }
      const double until_arrival = arrivals_.empty()
                                       ? kInfinity
                                       : std::max(0.0, arrivals_.front().first - (step + 1 - left));
      const bool arrives = until_arrival <= wait;
      if (arrives) wait = until_arrival;
      add(v_, rise, wait);
      left -= wait;
      if (arrives) {
        arrive(arrivals_.front().second);
        arrivals_.pop_front();
        continue;
      }
      if (next == n_) return fired;
      if (fired.size() > 100 * n_) throw std::runtime_error("the reference network runs away");
      fired.push_back(next);
      phases_.push_back(1 - left);
      v_[next] -= fast_(next, next);
      arrivals_.emplace_back(step + 1 - left + delay_, next);
    }
  }

  const Network& network_;
  Values config_;
  size_t n_;
  double dt_;
  double lambda_d_;
  double lambda_v_;
  double sigma_;
  double share_;  // (K + 1)/N, which scales the input
  double delay_;  // in steps
  std::vector<Vector> gamma_;
  Matrix fast_;
  Matrix slow_;
  Vector threshold_;
  Vector phases_;
  Vector v_;
  Vector trace_;  // ō
  Vector held_;   // what is left of x(0) in the estimate
  std::vector<std::vector<size_t>> history_;
  std::deque<std::pair<double, size_t>> arrivals_;  // a time in steps, and the neuron that fired
  std::mt19937_64 generator_{1};
};

}  // namespace

// Floyd's algorithm (Bentley and Floyd 1987), with 64 random bits for each pick.
std::set<size_t> plain_sources(uint64_t seed, size_t neurons, size_t degree, size_t target) {
  std::vector<uint32_t> words(2 * degree * kWords);
  RandomStream(seed, Purpose::dilution).fill_words(0, target, words);
  std::set<size_t> picks;
  for (size_t k = 0; k < degree; ++k) {
    const size_t choices = neurons - degree + k;
    const long double uniform = (words[2 * k] + words[2 * k + 1] * 0x1p-32L) * 0x1p-32L;
    if (!picks.insert(static_cast<size_t>(uniform * choices)).second) picks.insert(choices - 1);
  }
  std::set<size_t> sources;
  for (const size_t pick : picks) sources.insert(pick < target ? pick : pick + 1);
  return sources;
}

Outcome dense_reference(const Plan& plan) {
  const Network& network = plan.network;
  DenseNetwork dense(plan);
  InputSource source(network);
  Outcome outcome;
  Vector c(network.dimensions());
  Vector x = network.initial_state;
  Vector estimate = x;
  for (uint64_t step = 0; step < network.timing.steps; ++step) {
    source.next({step, step + 1}, c.data());
    Vector velocity = c;
    add_product(velocity, network.system, x);
    add(x, velocity, network.timing.dt);
    for (double& value : estimate) value *= 1 - dense.decoder_leak() * network.timing.dt;
    for (const size_t k : dense.step(step, c)) {
      outcome.spikes.emplace_back(step, 0, k);
      add(estimate, dense.kernel(k));
    }
    outcome.target.push_back(x);
    outcome.estimate.push_back(estimate);
  }
  outcome.phases = dense.phases();
  return outcome;
}

}  // namespace tightrope
