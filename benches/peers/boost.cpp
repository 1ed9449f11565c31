// Boost.Polygon on text files of "x0 y0 x1 y1" lines:
//     boost area|polygons|rects|intersection|bloat|shrink FILE OTHER
// Prints the area of the result and the seconds that it took, not counting reading.

#include <boost/polygon/polygon.hpp>

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <fstream>
#include <string>
#include <vector>

namespace bp = boost::polygon;
using Rects = std::vector<bp::rectangle_data<int>>;

// The same as DISTANCE in main.rs.
constexpr int DISTANCE = 50;

static Rects read(const char *path) {
    Rects rects;
    std::ifstream file(path);
    for (int x0, y0, x1, y1; file >> x0 >> y0 >> x1 >> y1;) rects.emplace_back(x0, y0, x1, y1);
    return rects;
}

int main(int argc, char **argv) {
    using namespace bp::operators;
    if (argc != 4) return 2;
    const std::string job = argv[1];
    const Rects rects = read(argv[2]);
    const Rects others = job == "intersection" ? read(argv[3]) : Rects();

    long long area = 0;
    double best = 1e300;
    // Boost is faster along one axis than along the other, so it gets the better of the two.
    for (auto orientation : {bp::HORIZONTAL, bp::VERTICAL}) {
        std::vector<bp::polygon_90_with_holes_data<int>> polygons;
        Rects pieces;
        area = 0;
        auto start = std::chrono::steady_clock::now();
        bp::polygon_90_set_data<int> set(orientation), other(orientation);
        set.insert(rects.begin(), rects.end());
        if (job == "polygons") {
            set.get(polygons);
        } else if (job == "rects") {
            set.get_rectangles(pieces);
        } else if (job == "intersection") {
            other.insert(others.begin(), others.end());
            area = bp::area(set &= other);
        } else if (job == "bloat") {
            area = bp::area(bp::bloat(set, DISTANCE));
        } else if (job == "shrink") {
            area = bp::area(bp::shrink(set, DISTANCE));
        } else {
            area = bp::area(set);
        }
        best = std::min(best, std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
        for (const auto &polygon : polygons) area += bp::area(polygon);
        for (const auto &piece : pieces) area += bp::area(piece);
    }
    std::printf("%lld %f\n", area, best);
}
