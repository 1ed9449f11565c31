// Boost.Polygon's union area of the rectangles in a text file of "x0 y0 x1 y1" lines.
// Prints the area and the seconds that it took, not counting reading.

#include <boost/polygon/polygon.hpp>

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <fstream>
#include <vector>

namespace bp = boost::polygon;

int main(int argc, char **argv) {
    if (argc != 2) return 2;
    std::vector<bp::rectangle_data<int>> rects;
    std::ifstream file(argv[1]);
    for (int x0, y0, x1, y1; file >> x0 >> y0 >> x1 >> y1;) rects.emplace_back(x0, y0, x1, y1);

    long long area = 0;
    double best = 1e300;
    // Boost is faster along one axis than along the other, so it gets the better of the two.
    for (auto orientation : {bp::HORIZONTAL, bp::VERTICAL}) {
        auto start = std::chrono::steady_clock::now();
        bp::polygon_90_set_data<int> set(orientation);
        set.insert(rects.begin(), rects.end());
        area = bp::area(set);
        best = std::min(best, std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
    }
    std::printf("%lld %f\n", area, best);
}
