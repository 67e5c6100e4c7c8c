// walkenum for C++17: move-only owners over walkenum.h, which documents every call.
// Failures throw walkenum::Error. Iterating allocates nothing per walk or stacking.
#ifndef WALKENUM_HPP
#define WALKENUM_HPP

#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <iterator>
#include <limits>
#include <memory>
#include <optional>
#include <ostream>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "walkenum.h"

namespace walkenum {

using Step = we_step;

inline constexpr std::uint32_t none = WE_NONE;
inline constexpr std::uint32_t any = WE_ANY;
inline constexpr std::uint64_t infinite = WE_INFINITE;
inline constexpr std::uint32_t step_branch = WE_STEP_BRANCH, step_start = WE_STEP_START, step_other = WE_STEP_OTHER;
inline constexpr std::uint32_t primitive = WE_PRIMITIVE, slab = WE_OPEN;

enum class View : we_view { labels = WE_LABELS, edges = WE_EDGES, vertices = WE_VERTICES };
enum class Names : we_names { vertices = WE_VERTEX_NAMES, labels = WE_LABEL_NAMES };
enum class Format : we_structure_format { poscar = WE_POSCAR, extxyz = WE_EXTXYZ };

enum class Status : we_status {
  argument = WE_ERROR_ARGUMENT,
  state = WE_ERROR_STATE,
  buffer = WE_ERROR_BUFFER,
  limit = WE_ERROR_LIMIT,
  memory = WE_ERROR_MEMORY,
  not_found = WE_ERROR_NOT_FOUND,
  io = WE_ERROR_IO,
  parse = WE_ERROR_PARSE,
  internal = WE_ERROR_INTERNAL,
};

class Error : public std::runtime_error {
 public:
  Error(Status status, const std::string &message) : std::runtime_error(message), status_(status) {}
  Status status() const noexcept { return status_; }

 private:
  Status status_;
};

// Items that something else owns. One made from a braced list lasts only for the call that gets it.
template <class T>
class Span {
 public:
  Span() = default;
  // A template, so that the list `{0, 1}` is never taken for a null pointer and a size.
  template <class Pointer, class = std::enable_if_t<std::is_convertible_v<Pointer, const T *>>>
  Span(Pointer data, std::size_t size) : data_(data), size_(size) {}
  template <class List, class = std::enable_if_t<std::is_convertible_v<decltype(std::data(std::declval<const List &>())), const T *>>>
  Span(const List &list) : Span(std::data(list), std::size(list)) {}
  Span(const std::initializer_list<T> &list) : Span(list.begin(), list.size()) {}

  const T *data() const { return data_; }
  std::size_t size() const { return size_; }
  const T *begin() const { return data_; }
  const T *end() const { return data_ + size_; }
  const T &operator[](std::size_t place) const { return data_[place]; }

 private:
  const T *data_ = nullptr;
  std::size_t size_ = 0;
};

using Ids = Span<std::uint32_t>;

namespace detail {

[[noreturn]] inline void fail(we_status status) { throw Error(static_cast<Status>(status), we_last_error()); }

// False at the end of an enumeration.
inline bool check(we_status status) {
  if (status < WE_OK) fail(status);
  return status != WE_DONE;
}

// For arrays whose size the C call cannot see.
inline void check_size(const char *name, std::size_t size, std::uint64_t wanted) {
  if (size == wanted) return;
  throw Error(Status::argument, name + (" has " + std::to_string(size)) + " entries, but must have " + std::to_string(wanted));
}

template <class T, void (*Free)(T *)>
class Owner {
 public:
  // For the C interface. The handle stays owned.
  T *get() const noexcept { return handle_.get(); }

 protected:
  // Calls `make`, whose last parameter gets the handle.
  template <class Make, class... Arguments>
  Owner(std::in_place_t, Make make, Arguments... arguments) {
    T *handle = nullptr;
    check(make(arguments..., &handle));
    handle_.reset(handle);
  }

 private:
  struct Deleter {
    void operator()(T *handle) const noexcept { Free(handle); }
  };
  std::unique_ptr<T, Deleter> handle_;
};

// The whole output of a call that ends in an array, its capacity and the size needed.
template <class List, class Call, class... Arguments>
List collect(Call call, Arguments... arguments) {
  List room(64, 0);
  std::size_t needed = 0;
  we_status status = call(arguments..., room.data(), room.size(), &needed);
  if (status == WE_ERROR_BUFFER) {
    room.resize(needed);
    status = call(arguments..., room.data(), room.size(), &needed);
  }
  check(status);
  room.resize(needed);
  return room;
}

template <class Call, class... Arguments>
std::string text(Call call, Arguments... arguments) {
  std::string text = collect<std::string>(call, arguments...);
  text.pop_back();
  return text;
}

// The one output of a call that ends in a pointer to it.
template <class T, class Call, class... Arguments>
T value(Call call, Arguments... arguments) {
  T value{};
  check(call(arguments..., &value));
  return value;
}

// An input iterator over whatever has `bool advance()` and `current()`.
template <class Source>
class Iterator {
 public:
  using iterator_category = std::input_iterator_tag;
  using reference = decltype(std::declval<const Source &>().current());
  using value_type = std::decay_t<reference>;
  using difference_type = std::ptrdiff_t;
  using pointer = void;

  Iterator() = default;
  explicit Iterator(Source *source) : source_(source) { ++*this; }
  reference operator*() const { return source_->current(); }
  Iterator &operator++() {
    if (!source_->advance()) source_ = nullptr;
    return *this;
  }
  void operator++(int) { ++*this; }
  bool operator==(const Iterator &other) const { return source_ == other.source_; }
  bool operator!=(const Iterator &other) const { return source_ != other.source_; }

 private:
  Source *source_ = nullptr;
};

}  // namespace detail

inline std::string version() { return we_version(); }
inline std::uint64_t memory_limit() { return we_memory_limit(); }
inline void set_memory_limit(std::uint64_t bytes) { we_set_memory_limit(bytes); }

// A count or rank of any size.
class Number {
 public:
  using Limbs = std::vector<std::uint64_t>;

  Number(std::uint64_t value = 0) : limbs_(1, value) {}
  explicit Number(const std::string &decimal) : limbs_(detail::collect<Limbs>(we_number_parse, decimal.c_str())) {}
  static Number from_limbs(Limbs limbs) {
    while (limbs.size() > 1 && limbs.back() == 0) limbs.pop_back();
    Number number;
    if (!limbs.empty()) number.limbs_ = std::move(limbs);
    return number;
  }

  // Least significant first, and at least one.
  const Limbs &limbs() const { return limbs_; }
  std::optional<std::uint64_t> to_uint64() const { return limbs_.size() == 1 ? std::optional(limbs_[0]) : std::nullopt; }
  std::string to_string() const { return detail::text(we_number_format, limbs_.data(), limbs_.size()); }

  friend bool operator==(const Number &a, const Number &b) { return a.limbs_ == b.limbs_; }
  friend bool operator!=(const Number &a, const Number &b) { return !(a == b); }
  friend bool operator<(const Number &a, const Number &b) {
    if (a.limbs_.size() != b.limbs_.size()) return a.limbs_.size() < b.limbs_.size();
    for (std::size_t place = a.limbs_.size(); place-- > 0;)
      if (a.limbs_[place] != b.limbs_[place]) return a.limbs_[place] < b.limbs_[place];
    return false;
  }
  friend std::ostream &operator<<(std::ostream &out, const Number &number) { return out << number.to_string(); }

 private:
  Limbs limbs_;
};

namespace detail {

template <class Call, class... Arguments>
Number number(Call call, Arguments... arguments) {
  return Number::from_limbs(collect<Number::Limbs>(call, arguments...));
}

}  // namespace detail

class Graph : public detail::Owner<we_graph, we_graph_free> {
 public:
  explicit Graph(std::uint32_t vertex_count) : Owner(std::in_place, we_graph_new, vertex_count) {}

  // `table[state * alphabet_size + letter]` is the next state, or `none`.
  static Graph from_dfa(std::uint32_t state_count, std::uint32_t alphabet_size, Ids table, std::uint32_t initial,
                        Span<std::uint8_t> accepting = {}) {
    detail::check_size("table", table.size(), std::uint64_t{state_count} * alphabet_size);
    if (accepting.data()) detail::check_size("accepting", accepting.size(), state_count);
    return {std::in_place, we_graph_from_dfa, state_count, alphabet_size, table.data(), initial, accepting.data()};
  }

  static Graph avoiding(std::uint32_t alphabet_size, const std::vector<std::vector<std::uint32_t>> &factors) {
    std::vector<std::uint32_t> letters;
    std::vector<std::size_t> lengths;
    for (const auto &factor : factors) {
      letters.insert(letters.end(), factor.begin(), factor.end());
      lengths.push_back(factor.size());
    }
    return {std::in_place, we_graph_avoiding, alphabet_size, letters.data(), lengths.data(), lengths.size()};
  }

  static Graph read_edges(const std::string &path, const std::string &options = "") {
    return {std::in_place, we_graph_read_edges, path.c_str(), options.c_str()};
  }
  static Graph read_att(const std::string &path, const std::string &options = "") {
    return {std::in_place, we_graph_read_att, path.c_str(), options.c_str()};
  }

  void add_edge(std::uint32_t from, std::uint32_t to, std::uint32_t label = none) {
    detail::check(we_graph_add_edge(get(), from, to, label));
  }
  void add_edges(Ids from, Ids to, Ids labels = {}) {
    detail::check_size("to", to.size(), from.size());
    if (labels.data()) detail::check_size("labels", labels.size(), from.size());
    detail::check(we_graph_add_edges(get(), from.data(), to.data(), labels.data(), from.size()));
  }

  std::uint32_t vertex_count() const { return size().first; }
  std::uint32_t edge_count() const { return size().second; }
  std::string notes() const { return detail::text(we_graph_notes, get()); }
  std::uint32_t name_count(Names which) const {
    return detail::value<std::uint32_t>(we_graph_name_count, get(), we_names(which));
  }
  std::string name(Names which, std::uint32_t id) const { return detail::text(we_graph_name, get(), we_names(which), id); }
  std::uint32_t find(Names which, const std::string &name) const {
    return detail::value<std::uint32_t>(we_graph_find, get(), we_names(which), name.c_str());
  }

 private:
  template <class... Arguments>
  Graph(std::in_place_t tag, Arguments... arguments) : Owner(tag, arguments...) {}

  std::pair<std::uint32_t, std::uint32_t> size() const {
    std::pair<std::uint32_t, std::uint32_t> counts;
    detail::check(we_graph_size(get(), &counts.first, &counts.second));
    return counts;
  }
};

// Which walks are wanted: `5`, `{3, 6}`, or `Selection(3, 6).from({0}).to({4})`.
class Selection {
 public:
  Selection(std::uint64_t length) : Selection(length, length) {}
  Selection(std::uint64_t min_length, std::uint64_t max_length) : min_length_(min_length), max_length_(max_length) {}
  Selection from(Ids starts) const { return with(&Selection::starts_, starts); }
  Selection to(Ids ends) const { return with(&Selection::ends_, ends); }

 private:
  friend class Index;
  friend class Walks;
  using List = std::optional<std::vector<std::uint32_t>>;

  Selection with(List Selection::*list, Ids vertices) const {
    Selection copy = *this;
    (copy.*list).emplace(vertices.begin(), vertices.end());
    return copy;
  }

  // `call` with the selection as its second to seventh arguments. An empty list must not be NULL.
  template <class Call>
  auto bind(Call call, const we_index *index) const {
    return [this, call, index](auto... outputs) {
      auto data = [](const List &list) { return !list ? nullptr : list->empty() ? &none : list->data(); };
      auto size = [](const List &list) { return list ? list->size() : 0; };
      return call(index, data(starts_), size(starts_), data(ends_), size(ends_), min_length_, max_length_, outputs...);
    };
  }

  std::uint64_t min_length_, max_length_;
  List starts_, ends_;
};

class Index : public detail::Owner<we_index, we_index_free> {
 public:
  explicit Index(const Graph &graph) : Owner(std::in_place, we_preprocess, graph.get()) {}

  std::uint64_t longest_walk(std::uint32_t vertex) const { return detail::value<std::uint64_t>(we_longest_walk, get(), vertex); }
  void default_walk(std::uint32_t vertex, View view, std::uint64_t from, std::size_t count, std::uint32_t *out) const {
    detail::check(we_default_walk(get(), vertex, we_view(view), from, count, out));
  }
  Number count(const Selection &selection) const { return detail::number(selection.bind(we_count_between, get())); }
};

// What one call of `Walks::next_rows` wrote: `count` walks of `length` edges.
struct Batch {
  std::size_t count = 0;
  std::uint64_t length = 0;
};

template <class Item, class Source>
class Rows;

// Iterating gives a Step for each walk.
class Walks : public detail::Owner<we_walks, we_walks_free> {
 public:
  Walks(const Index &index, const Selection &selection) : Owner(std::in_place, selection.bind(we_walks_between, index.get())) {}
  Walks(const Index &index, std::uint64_t min_length, std::uint64_t max_length)
      : Owner(std::in_place, we_walks_new, index.get(), nullptr, std::size_t{0}, min_length, max_length) {}

  bool advance() { return detail::check(we_next(get(), &step_)); }
  const Step &current() const { return step_; }
  detail::Iterator<Walks> begin() { return detail::Iterator<Walks>(this); }
  detail::Iterator<Walks> end() { return {}; }

  void expand(View view, std::uint64_t from, std::size_t count, std::uint32_t *out) const {
    detail::check(we_expand(get(), we_view(view), from, count, out));
  }
  void skip(std::uint64_t prefix) { detail::check(we_skip(get(), prefix)); }

  // Gives the number written: 0 only at the end.
  std::size_t next_steps(Step *steps, std::size_t capacity) {
    return detail::value<std::size_t>(we_next_steps, get(), steps, capacity);
  }
  template <class Item>
  Batch next_rows(View view, Item *rows, std::size_t capacity) {
    Batch batch;
    detail::check(we_next_rows(get(), we_view(view), sizeof(Item), rows, capacity * sizeof(Item), &batch.count, &batch.length));
    return batch;
  }

  // A range of whole walks. It reads a batch ahead, so `tell` and `skip` see the end of that batch.
  template <class Item = std::uint32_t>
  Rows<Item, Walks &> rows(View view = View::labels) & {
    return {*this, view};
  }
  template <class Item = std::uint32_t>
  Rows<Item, Walks> rows(View view = View::labels) && {
    return {std::move(*this), view};
  }

  Number count() { return detail::number(we_count, get()); }
  Number rank(Ids items, View view = View::labels, std::uint32_t start = none) {
    return detail::number(we_rank, get(), start, we_view(view), items.data(), items.size());
  }
  std::vector<std::uint32_t> unrank(const Number &rank, View view = View::labels) {
    return detail::collect<std::vector<std::uint32_t>>(we_unrank, get(), rank.limbs().data(), rank.limbs().size(), we_view(view));
  }
  std::vector<std::uint32_t> sample(std::uint64_t seed, std::uint64_t draw, View view = View::labels) {
    return detail::collect<std::vector<std::uint32_t>>(we_sample, get(), seed, draw, we_view(view));
  }
  Number tell() { return detail::number(we_tell, get()); }
  void seek(const Number &rank) { detail::check(we_seek(get(), rank.limbs().data(), rank.limbs().size())); }
  void shard(std::uint64_t part, std::uint64_t parts) { detail::check(we_shard(get(), part, parts)); }

 private:
  Step step_{};
};

// Iterating gives a Span of each walk's items, valid until the next.
template <class Item, class Source>
class Rows {
 public:
  Rows(Source walks, View view) : walks_(std::forward<Source>(walks)), view_(view), room_(16384 / sizeof(Item)) {}

  bool advance() { return ++place_ < batch_.count || refill(); }
  Span<Item> current() const { return {room_.data() + place_ * items(), items()}; }
  detail::Iterator<Rows> begin() { return detail::Iterator<Rows>(this); }
  detail::Iterator<Rows> end() { return {}; }

 private:
  std::size_t items() const { return batch_.length + (view_ == View::vertices); }

  bool refill() {
    for (place_ = 0;; room_.resize(2 * items())) {
      we_status status = we_next_rows(walks_.get(), we_view(view_), sizeof(Item), room_.data(), room_.size() * sizeof(Item),
                                      &batch_.count, &batch_.length);
      if (status != WE_ERROR_BUFFER) return detail::check(status);
    }
  }

  Source walks_;
  View view_;
  std::vector<Item> room_;
  Batch batch_;
  std::size_t place_ = 0;
};

class Rules : public detail::Owner<we_rules, we_rules_free> {
 public:
  explicit Rules(std::uint32_t block_count) : Owner(std::in_place, we_rules_new, block_count) {}
  static Rules read(const std::string &path, const std::string &options = "") { return {path.c_str(), options.c_str()}; }

  void forbid(Ids pattern) { detail::check(we_rules_forbid(get(), pattern.data(), pattern.size())); }
  // An empty permutation changes no block.
  void add_symmetry(Ids permutation, bool reverses = false) {
    if (permutation.size() > 0) detail::check_size("permutation", permutation.size(), block_count());
    detail::check(we_rules_add_symmetry(get(), permutation.size() > 0 ? permutation.data() : nullptr, reverses));
  }
  void add_constraint(Span<std::int64_t> weights, std::int64_t min, std::int64_t max) {
    detail::check_size("weights", weights.size(), block_count());
    detail::check(we_rules_add_constraint(get(), weights.data(), min, max));
  }
  void add_energy(Ids pattern, double energy) { detail::check(we_rules_add_energy(get(), pattern.data(), pattern.size(), energy)); }

  std::uint32_t block_count() const { return detail::value<std::uint32_t>(we_rules_block_count, get()); }
  std::string block_name(std::uint32_t block) const { return detail::text(we_rules_block_name, get(), block); }
  std::uint32_t find_block(const std::string &name) const {
    return detail::value<std::uint32_t>(we_rules_find_block, get(), name.c_str());
  }
  Number count(std::uint32_t layers, std::uint32_t flags = 0) const { return detail::number(we_stackings_count, get(), layers, flags); }
  std::string structure(Ids blocks, Format format = Format::poscar, std::uint32_t flags = 0) const {
    return detail::text(we_rules_structure, get(), blocks.data(), std::uint32_t(blocks.size()), flags, we_structure_format(format));
  }

 private:
  Rules(const char *path, const char *options) : Owner(std::in_place, we_rules_read, path, options) {}
};

struct Stacking : we_stacking {
  std::vector<std::uint32_t> blocks;
};

// Iterating gives a Stacking for each class.
class Stackings : public detail::Owner<we_stackings, we_stackings_free> {
 public:
  Stackings(const Rules &rules, std::uint32_t layers, std::uint32_t flags = 0,
            double max_energy = std::numeric_limits<double>::infinity())
      : Stackings(we_stackings_new, rules, layers, flags, max_energy) {}
  static Stackings lowest(const Rules &rules, std::uint32_t layers, std::size_t count, std::uint32_t flags = 0) {
    return {we_stackings_lowest, rules, layers, flags, count};
  }

  bool advance() { return detail::check(we_stackings_next(get(), stacking_.blocks.data(), &stacking_)); }
  const Stacking &current() const { return stacking_; }
  detail::Iterator<Stackings> begin() { return detail::Iterator<Stackings>(this); }
  detail::Iterator<Stackings> end() { return {}; }

  void skip(std::uint32_t prefix) { detail::check(we_stackings_skip(get(), prefix)); }
  void shard(std::uint64_t part, std::uint64_t parts) { detail::check(we_stackings_shard(get(), part, parts)); }
  void resume(Ids blocks) {
    detail::check_size("blocks", blocks.size(), stacking_.blocks.size());
    detail::check(we_stackings_resume(get(), blocks.data()));
  }

 private:
  template <class Make, class Bound>
  Stackings(Make make, const Rules &rules, std::uint32_t layers, std::uint32_t flags, Bound bound)
      : Owner(std::in_place, make, rules.get(), layers, flags, bound), stacking_{{}, std::vector<std::uint32_t>(layers)} {}

  Stacking stacking_;
};

}  // namespace walkenum

#endif
