// Moves in ygg's dynamic segment tree, which keeps the maximum. main.rs does the same work.
// The arguments are a base and a number of segments. It prints the nanoseconds for a move, and the
// sum of the maxima.
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <vector>
#include <ygg.hpp>

using Max = ygg::MaxCombiner<long, long>;
using Combiners = ygg::CombinerPack<long, long, Max>;

template <class Base> struct Booking : ygg::DynSegTreeNodeBase<long, long, long, Combiners, Base> {
    long from, to, weight;
};
template <class B> struct Traits : ygg::DynSegTreeNodeTraits<B> {
    using key_type = long;
    using value_type = long;
    static long get_lower(const B &b) { return b.from; }
    static long get_upper(const B &b) { return b.to; }
    static long get_value(const B &b) { return b.weight; }
    static bool is_lower_closed(const B &) { return true; }
    static bool is_upper_closed(const B &) { return false; }
};

template <class Base> void run(size_t count) {
    unsigned long state = 1;
    auto next = [&] { return long((state = state * 6364136223846793005ul + 1442695040888963407ul) >> 24); };
    auto place = [&](auto &b) { long p = next(), q = next(); b.from = std::min(p, q), b.to = std::max(p, q) + 1; };
    std::vector<Booking<Base>> bookings(count);
    ygg::DynamicSegmentTree<Booking<Base>, Traits<Booking<Base>>, Combiners, ygg::DefaultOptions, Base> tree;
    for (auto &b : bookings) place(b), b.weight = next() % 20 + 1, tree.insert(b);
    const int moves = 200000;
    long sum = 0;
    auto start = std::chrono::steady_clock::now();
    for (int i = 0; i < moves; i++) {
        auto &b = bookings[next() % count];
        tree.remove(b), place(b), tree.insert(b);
        sum += tree.template get_combined<Max>();
    }
    std::chrono::duration<double, std::nano> took = std::chrono::steady_clock::now() - start;
    std::printf("%.0f %ld\n", took.count() / moves, sum);
}

int main(int, char **words) {
    if (std::strcmp(words[1], "zip") == 0) run<ygg::UseDefaultZipTree>(std::atol(words[2]));
    else run<ygg::UseDefaultRBTree>(std::atol(words[2]));
}
