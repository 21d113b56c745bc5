"""Exact and fuzzy search in a list of strings, and a weighted edit distance.

`Strings` is one UTF-8 buffer and an open hash table of positions in it, so that a third of a
million words need no Python object each.

`Index` keeps the strings sorted by length, each with a 64-bit mask of the letters that it holds
once and twice. An edit changes at most one bit each way, so a scan of the masks discards nearly
all strings; the rest get the bit-parallel distance of Hyyrö, "A Bit-Vector Algorithm for
Computing Levenshtein and Damerau Edit Distances".

`Channel` is the model of Brill and Moore, "An Improved Error Model for Noisy Channel Spelling
Correction": the cheapest way to cut two strings into pairs of short substrings.
"""

from cpython.unicode cimport PyUnicode_AsUTF8AndSize
from cython cimport final
from libc.limits cimport INT_MAX
from libc.math cimport INFINITY
from libc.stdint cimport int8_t, int64_t, uint32_t, uint64_t
from libc.string cimport memcmp, memset
from libcpp.algorithm cimport lower_bound, partial_sort, sort
from libcpp.pair cimport pair
from libcpp.string cimport string
from libcpp.vector cimport vector

import numpy as np

cdef extern from "masks.h" nogil:
    const int MASK_BLOCK
    void PREFETCH(const void* address)
    int close_masks(int* out, const uint64_t* masks, int first, int last, uint64_t mask, int lacking, int extra)
    void distances(int* out, const uint64_t* places, int length, const char* strings, int size, int first,
                   const int* rows, int n)

cdef enum:
    LONGEST = 48
    BASE = 131
    AHEAD = 16
    SPAN = 4  # Bytes on each side of a rule, so that a side packs into an integer.

cdef float NEVER = 1e9

LONGEST_STRING = LONGEST
LONGEST_SIDE = SPAN


cdef inline uint64_t scramble(uint64_t key) noexcept nogil:
    return key * 0x9E3779B97F4A7C15ULL


cdef string encoded(str text):
    """A lone surrogate gives bytes that no other string has."""
    cdef Py_ssize_t size
    cdef const char* start
    try:
        start = PyUnicode_AsUTF8AndSize(text, &size)
    except UnicodeEncodeError:
        return <bytes>text.encode("utf-8", "surrogatepass")
    return string(start, size)


cdef inline uint64_t hashed(const char* start, size_t size) noexcept nogil:
    """A polynomial, so that the hash of joined strings follows from theirs."""
    cdef uint64_t key = 0
    cdef size_t i
    for i in range(size):
        key = key * BASE + <unsigned char>start[i]
    return key


@final
cdef class Strings:
    cdef string text
    cdef vector[uint32_t] starts
    # A slot holds 1 + a position under `row_bits`, and above them bits of the string's hash, which
    # settle nearly all misses without a look at the text.
    cdef vector[uint32_t] slots
    cdef uint32_t row_bits
    cdef int shift

    def __cinit__(self, bytes lines not None):
        """Each string is ended by a line feed."""
        if len(lines) >= 1 << 30:
            raise ValueError("the strings must hold under 2**30 bytes")
        self.text = lines
        cdef size_t i, n = 0, row = 0
        cdef const char* text = self.text.data()
        cdef uint64_t keys[AHEAD]
        for i in range(self.text.size()):
            n += text[i] == 10
        self.shift = 64 - max(3 * <object>n // 2, 1).bit_length()
        self.row_bits = (1 << (<object>n).bit_length()) - 1
        self.starts.resize(n + 2)
        self.slots.resize(<size_t>1 << 64 - self.shift)
        with nogil:
            for i in range(self.text.size()):
                self.starts[row + 1] = i + 1
                row += text[i] == 10
            self.starts.pop_back()
            # Slots are fetched some strings ahead, or each would be a wait for memory.
            for i in range(n + AHEAD):
                if i >= AHEAD:
                    row = i - AHEAD
                    self.slots[self.slot(keys[row % AHEAD], text + self.starts[row], self.size(row))] = (
                        self.mark(keys[row % AHEAD]) | row + 1)
                if i < n:
                    keys[i % AHEAD] = hashed(text + self.starts[i], self.size(i))
                    PREFETCH(&self.slots[scramble(keys[i % AHEAD]) >> self.shift])

    cdef inline size_t size(self, size_t row) noexcept nogil:
        return self.starts[row + 1] - self.starts[row] - 1

    cdef inline uint32_t mark(self, uint64_t key) noexcept nogil:
        return <uint32_t>(scramble(key) >> 8) & ~self.row_bits

    cdef inline size_t slot(self, uint64_t key, const char* start, size_t size) noexcept nogil:
        """The slot that holds the string's position, or the free one where it would stand.
        Without `start`, the first that may hold it."""
        cdef size_t i = scramble(key) >> self.shift, row
        cdef uint32_t mark = self.mark(key)
        while self.slots[i]:
            if self.slots[i] & ~self.row_bits == mark:
                row = (self.slots[i] & self.row_bits) - 1
                if start == NULL or (self.size(row) == size
                                     and not memcmp(self.text.data() + self.starts[row], start, size)):
                    break
            i = (i + 1) & (self.slots.size() - 1)
        return i

    cdef inline int position(self, const char* start, size_t size) noexcept nogil:
        return <int>(self.slots[self.slot(hashed(start, size), start, size)] & self.row_bits) - 1

    def __len__(self):
        return self.starts.size() - 1

    def __getitem__(self, Py_ssize_t row):
        if not 0 <= row < <Py_ssize_t>self.starts.size() - 1:
            raise IndexError(f"no string {row}")
        return self.text.data()[self.starts[row]:self.starts[row + 1] - 1].decode("utf-8")

    def find(self, str text not None):
        """Its position, or -1."""
        cdef string key = encoded(text)
        return self.position(key.data(), key.size())

    def find_all(self, list texts not None):
        """The position of each, or -1."""
        result = np.empty(len(texts), np.int64)
        cdef int64_t[::1] out = result
        cdef Py_ssize_t i
        cdef string key
        for i in range(out.shape[0]):
            key = encoded(texts[i])
            out[i] = self.position(key.data(), key.size())
        return result

    def cuts(self, str text not None, int n):
        """The places at which `text` parts into two of the first `n` strings."""
        cdef string key = encoded(text)
        cdef size_t i, place = 0
        result = []
        for i in range(1, key.size()):
            if key[i] & 0xC0 != 0x80:
                place += 1
                if 0 <= self.position(key.data(), i) < n and 0 <= self.position(key.data() + i, key.size() - i) < n:
                    result.append(place)
        return result

    def find_runs(self, list parts not None, const int64_t[:, ::1] runs, str between not None):
        """The position, or -1, of the string that joins the parts which each row of `runs` numbers."""
        cdef vector[string] words
        cdef string key, joint = encoded(between)
        cdef vector[uint64_t] firsts, keys, powers  # The last two of each part with the joint before it.
        cdef uint64_t whole, power, of_joint = hashed(joint.data(), joint.size())
        cdef Py_ssize_t i, k
        for part in parts:
            words.push_back(encoded(part))
            firsts.push_back(hashed(words.back().data(), words.back().size()))
            power = 1
            for k in range(<Py_ssize_t>words.back().size()):
                power *= BASE
            keys.push_back(of_joint * power + firsts.back())
            for k in range(<Py_ssize_t>joint.size()):
                power *= BASE
            powers.push_back(power)
        numbers = np.asarray(runs)
        if numbers.size and not 0 <= numbers.min() <= numbers.max() < len(parts):
            raise ValueError("a run numbers a part that is not there")
        result = np.empty(runs.shape[0], np.int64)
        cdef int64_t[::1] out = result
        with nogil:
            for i in range(runs.shape[0]):
                whole = firsts[runs[i, 0]] if runs.shape[1] else 0
                for k in range(1, runs.shape[1]):
                    whole = whole * powers[runs[i, k]] + keys[runs[i, k]]
                out[i] = whole
            for i in range(runs.shape[0]):
                if i + AHEAD < runs.shape[0]:
                    PREFETCH(&self.slots[scramble(out[i + AHEAD]) >> self.shift])
                if not self.slots[self.slot(out[i], NULL, 0)]:
                    out[i] = -1
                    continue
                key.clear()
                for k in range(runs.shape[1]):
                    if k:
                        key.append(joint)
                    key.append(words[runs[i, k]])
                out[i] = self.position(key.data(), key.size())
        return result


cdef uint64_t letter_mask(const char* text, size_t size) noexcept nogil:
    cdef uint64_t mask = 0, bit
    cdef size_t i
    for i in range(size):
        bit = <uint64_t>1 << (text[i] & 31)
        mask |= bit | (mask & bit) << 32
    return mask


@final
cdef class Index:
    cdef vector[string] of_length  # The strings of each length, end to end.
    cdef vector[uint64_t] masks
    cdef vector[int] ids, first_of_length

    def __cinit__(self, strings not None, Py_ssize_t n=INT_MAX):
        """Of the first `n` in a list of bytes, or in `Strings`."""
        cdef vector[const char*] starts
        cdef vector[size_t] sizes
        cdef Py_ssize_t i, place
        cdef size_t size
        cdef Strings packed
        cdef bytes text
        if isinstance(strings, Strings):
            packed = strings
            for i in range(min(n, len(packed))):
                starts.push_back(packed.text.data() + packed.starts[i])
                sizes.push_back(packed.size(i))
        else:
            strings = list(strings)[:max(n, 0)]
            for text in strings:
                sizes.push_back(len(text))
                starts.push_back(text)
        self.first_of_length.resize(LONGEST + 2)
        for size in sizes:
            if size <= LONGEST:
                self.first_of_length[size + 1] += 1
        for i in range(LONGEST + 1):
            self.first_of_length[i + 1] += self.first_of_length[i]
        cdef vector[int] next_place = self.first_of_length
        self.of_length.resize(LONGEST + 1)
        self.ids.resize(self.first_of_length.back())
        self.masks.resize(self.ids.size() + MASK_BLOCK)
        for i in range(<Py_ssize_t>sizes.size()):
            size = sizes[i]
            if size <= LONGEST:
                place = next_place[size]
                next_place[size] += 1
                self.of_length[size].append(starts[i], size)
                self.masks[place], self.ids[place] = letter_mask(starts[i], size), i

    cdef int search(self, const string& text, int limit, int n, vector[pair[int, int]]& found) except -1 nogil:
        """Append the position and distance of each near string among the first `n`."""
        cdef int length = min(text.size(), <size_t>LONGEST + 1), size, first, last, start, k, n_close
        cdef int close[1024]
        cdef int edits[1024]
        cdef uint64_t places[256]
        cdef uint64_t mask = letter_mask(text.data(), text.size())
        if not (0 < length <= LONGEST and 0 <= limit <= LONGEST):
            return 0
        memset(places, 0, sizeof(places))
        for k in range(length):
            places[<unsigned char>text[k]] |= <uint64_t>1 << k
        for size in range(max(length - limit, 0), min(length + limit, <int>LONGEST) + 1):
            first, last = self.first_of_length[size], self.first_of_length[size + 1]
            last = lower_bound(self.ids.begin() + first, self.ids.begin() + last, n) - self.ids.begin()
            for start in range(first, last, 1024):
                # The edits that change the length cannot also change a bit the other way.
                n_close = close_masks(close, self.masks.data(), start, min(start + 1024, last), mask,
                                      limit - max(size - length, 0), limit - max(length - size, 0))
                distances(edits, places, length, self.of_length[size].data(), size, first, close, n_close)
                for k in range(n_close):
                    if edits[k] <= limit:
                        found.push_back(pair[int, int](self.ids[close[k]], edits[k]))
        return 0

    def near(self, bytes query not None, int limit):
        """Positions of the strings within `limit` edits (a swap is one), and their distances."""
        cdef vector[pair[int, int]] found
        self.search(query, limit, INT_MAX, found)
        columns = np.array(found, np.intc).reshape(-1, 2).T
        return columns[0], columns[1]


cdef struct Search:
    int first_limit, second_limit, among, n
    bint strict


def best_near(Index first not None, double first_cost, Index second not None, double second_cost,
              const double[::1] priors, list searches not None):
    """For each search, the best positions that are near in either index, by their prior less the
    cost of each edit. A distance past its limit counts as one more.

    A search is (first query, its limit, second query, its limit, among, strict, n): it gives `n`
    of the first `among` positions. If `strict`, they are exactly one edit away in the first index.
    """
    cdef vector[string] ones, others
    cdef vector[Search] listed
    cdef Search search
    for one, first_limit, other, second_limit, among, strict, n in searches:
        ones.push_back(<bytes?>one)
        others.push_back(<bytes?>other)
        listed.push_back(Search(first_limit, second_limit, min(among, priors.shape[0]), max(n, 0), strict))
    cdef vector[vector[int]] result = vector[vector[int]](listed.size())
    cdef vector[int8_t] spelt = vector[int8_t](priors.shape[0], -1)  # Distances in the first index.
    cdef vector[pair[int, int]] near, alike
    cdef vector[pair[double, int]] ranked
    cdef pair[int, int] hit
    cdef size_t i, k, size
    cdef int edits
    with nogil:
        for k in range(listed.size()):
            search = listed[k]
            near.clear()
            alike.clear()
            ranked.clear()
            first.search(ones[k], search.first_limit, search.among, near)
            second.search(others[k], search.second_limit, search.among, alike)
            for hit in near:
                spelt[hit.first] = hit.second
            for hit in alike:
                edits = spelt[hit.first] if spelt[hit.first] >= 0 else search.first_limit + 1
                spelt[hit.first] = -1
                if edits == 1 or not search.strict:
                    ranked.push_back(pair[double, int](
                        -(priors[hit.first] - first_cost * edits - second_cost * hit.second), hit.first))
            for hit in near:
                if spelt[hit.first] >= 0 and (hit.second == 1 or not search.strict):
                    ranked.push_back(pair[double, int](
                        -(priors[hit.first] - first_cost * hit.second - second_cost * (search.second_limit + 1)),
                        hit.first))
                spelt[hit.first] = -1
            size = min(<size_t>search.n, ranked.size())
            partial_sort(ranked.begin(), ranked.begin() + size, ranked.end())
            for i in range(size):
                result[k].push_back(ranked[i].second)
    return result


cdef inline uint64_t pack(const string& text, int start, int end) noexcept nogil:
    cdef uint64_t key = 1
    cdef int i
    for i in range(start, end):
        key = key << 8 | <unsigned char>text[i]
    return key


cdef struct Rule:
    int meant
    float cost


cdef struct Use:
    # A rule whose typed side is the `size` bytes before `end` of the word at hand.
    int place  # Of its meant side in `Scratch.wanted`.
    short end, size
    float cost


cdef cppclass Scratch:
    # The rules that one typed word and its candidates can use.
    vector[int] wanted  # The candidates' sides, the empty one first.
    vector[int] places  # For every side, its place in `wanted` or -1.
    vector[Use] found, uses  # The second by place, and then by end.
    vector[int] bounds  # Of each place's uses.
    vector[int] firsts  # For each candidate, the first row of the table that is its own.
    vector[int] sides, offsets  # For each such row, the places of the SPAN sides that end there.


@final
cdef class Channel:
    # Sides are numbered through an open hash table. The empty side is number 0.
    cdef vector[pair[uint64_t, int]] numbers
    cdef vector[vector[Rule]] by_typed
    cdef vector[float] omissions  # For each side, the cost of leaving it out.
    cdef int shift
    cdef float unseen

    def __cinit__(self, rules, float unseen):
        """`rules` are (meant, typed, cost). Any other single edit or swap costs `unseen`."""
        cdef string meant, typed
        cdef float cost
        cdef int left, right
        listed = list(rules)
        self.unseen, self.shift = unseen, 64 - (2 * len(listed) + 2).bit_length()
        self.numbers.assign(<size_t>1 << 64 - self.shift, pair[uint64_t, int](0, -1))
        self.enter(b"")
        for meant, typed, cost in listed:
            if meant.size() > SPAN or typed.size() > SPAN or meant == typed:
                raise ValueError(f"a rule's sides must differ, and hold at most {SPAN} bytes each")
            left, right = self.enter(meant), self.enter(typed)
            if right:
                self.by_typed[right].push_back(Rule(left, cost))
            else:
                self.omissions[left] = min(self.omissions[left], cost)

    cdef inline size_t slot(self, uint64_t key) noexcept nogil:
        cdef size_t i = scramble(key) >> self.shift
        while self.numbers[i].first and self.numbers[i].first != key:
            i = (i + 1) & (self.numbers.size() - 1)
        return i

    cdef int enter(self, const string& side) except -1:
        cdef uint64_t key = pack(side, 0, side.size())
        cdef size_t i = self.slot(key)
        if not self.numbers[i].first:
            self.numbers[i] = pair[uint64_t, int](key, self.by_typed.size())
            self.by_typed.resize(self.by_typed.size() + 1)
            self.omissions.push_back(NEVER)
        return self.numbers[i].second

    cdef inline int number(self, const string& text, int start, int end) noexcept nogil:
        return self.numbers[self.slot(pack(text, start, end))].second

    def prices(self, list typed not None, list meant not None, str before not None, str after not None):
        """The cost of typing each string of `typed` for each string of its list in `meant`, end to
        end; infinite for overlong ones. All are read with `before` and `after` around them."""
        cdef string opening = encoded(before), closing = encoded(after)
        cdef vector[string] texts, words
        cdef vector[size_t] starts = [0]
        for text, own in zip(typed, meant, strict=True):
            texts.push_back(opening + encoded(text) + closing)
            for word in own:
                words.push_back(opening + encoded(word) + closing)
            starts.push_back(words.size())
        result = np.full(words.size(), INFINITY, np.float32)
        cdef float[::1] out = result
        cdef Scratch scratch
        scratch.places.assign(self.by_typed.size(), -1)
        cdef float table[LONGEST + 1][LONGEST + 1]  # For bytes meant, and bytes typed.
        cdef vector[pair[string, size_t]] ordered
        cdef size_t i, k
        with nogil:
            for i in range(texts.size()):
                ordered.clear()
                for k in range(starts[i], starts[i + 1] if texts[i].size() <= LONGEST else 0):
                    if words[k].size() <= LONGEST:
                        ordered.push_back(pair[string, size_t](words[k], k))
                if ordered.empty():
                    continue
                sort(ordered.begin(), ordered.end())
                self.list_sides(ordered, scratch)
                self.list_uses(texts[i], scratch)
                for k in range(ordered.size()):
                    out[ordered[k].second] = self.cost(texts[i], ordered[k].first, scratch.firsts[k],
                                                       scratch.sides.data() + scratch.offsets[k], scratch, table)
        return result

    cdef int list_sides(self, vector[pair[string, size_t]]& words, Scratch& scratch) except -1 nogil:
        """Of sorted candidates."""
        cdef string* word
        cdef int end, size, side, first
        cdef size_t k
        scratch.sides.clear()
        scratch.firsts.clear()
        scratch.offsets.clear()
        scratch.wanted.assign(1, 0)
        scratch.places[0] = 0
        for k in range(words.size()):
            word, first = &words[k].first, 0
            if k:
                while (first < <int>min(word.size(), words[k - 1].first.size())
                       and word.data()[first] == words[k - 1].first.data()[first]):
                    first += 1
                first += 1
            scratch.firsts.push_back(first)
            scratch.offsets.push_back(scratch.sides.size())
            for end in range(first, <int>word.size() + 1):
                for size in range(1, SPAN + 1):
                    side = self.number(word[0], end - size, end) if size <= end else -1
                    if side >= 0 and scratch.places[side] < 0:
                        scratch.places[side] = scratch.wanted.size()
                        scratch.wanted.push_back(side)
                    if side >= 0:
                        side = scratch.places[side]
                    scratch.sides.push_back(side)
        return 0

    cdef int list_uses(self, const string& text, Scratch& scratch) except -1 nogil:
        """Of the rules whose meant side is wanted. Leaves no side with a place."""
        cdef const Rule* rules
        cdef int end, size, side, place
        cdef size_t k, n_rules, n_found = 0
        for end in range(1, <int>text.size() + 1):
            for size in range(1, min(end, <int>SPAN) + 1):
                side = self.number(text, end - size, end)
                if side <= 0:
                    continue
                rules, n_rules = self.by_typed[side].data(), self.by_typed[side].size()
                if scratch.found.size() < n_found + n_rules:
                    scratch.found.resize(2 * (n_found + n_rules))
                for k in range(n_rules):  # Without a branch, which could not be predicted.
                    place = scratch.places[rules[k].meant]
                    scratch.found[n_found] = Use(place, end, size, rules[k].cost)
                    n_found += place >= 0
        scratch.bounds.assign(scratch.wanted.size() + 2, 0)
        for k in range(n_found):
            scratch.bounds[scratch.found[k].place + 2] += 1
        for k in range(scratch.wanted.size()):
            scratch.bounds[k + 2] += scratch.bounds[k + 1]
            scratch.places[scratch.wanted[k]] = -1
        scratch.uses.resize(n_found)
        for k in range(n_found):
            place = scratch.found[k].place + 1
            scratch.uses[scratch.bounds[place]] = scratch.found[k]
            scratch.bounds[place] += 1
        return 0

    cdef float cost(self, const string& typed, const string& meant, int first, const int* sides,
                    Scratch& scratch, float (*table)[LONGEST + 1]) noexcept nogil:
        """The table's rows before `first` are those of the candidate before, which begins alike."""
        cdef int n = typed.size(), m = meant.size(), i, j, size, place, k
        cdef float unseen = self.unseen, omission, least
        cdef float[2] changes = [unseen, 0]
        cdef const Use* uses = scratch.uses.data()
        cdef const int* bounds = scratch.bounds.data()
        cdef float* row
        cdef const float* before
        for j in range(first, m + 1):
            row, before = table[j], table[j - 1 if j else 0]
            row[0] = before[0] + unseen if j else 0
            for i in range(1, n + 1):
                if not j:
                    row[i] = NEVER
                    continue
                row[i] = min(before[i] + unseen, before[i - 1] + changes[typed[i - 1] == meant[j - 1]])
                if i > 1 and j > 1 and (typed[i - 1] == meant[j - 2]) & (typed[i - 2] == meant[j - 1]):
                    row[i] = min(row[i], table[j - 2][i - 2] + unseen)
            for size in range(1, SPAN + 1):
                place = sides[(j - first) * SPAN + size - 1]
                if place < 0:
                    continue
                before, omission = table[j - size], self.omissions[scratch.wanted[place]]
                for i in range(n + 1 if omission < NEVER else 0):
                    row[i] = min(row[i], before[i] + omission)
                for k in range(bounds[place], bounds[place + 1]):
                    row[uses[k].end] = min(row[uses[k].end], before[uses[k].end - uses[k].size] + uses[k].cost)
            # Letters put in stay in this row, so they go last and from left to right.
            k = 0
            for i in range(1, n + 1):
                least = min(row[i], row[i - 1] + unseen)
                while k < bounds[1] and uses[k].end == i:
                    least = min(least, row[i - uses[k].size] + uses[k].cost)
                    k += 1
                row[i] = least
        return table[m][n]
