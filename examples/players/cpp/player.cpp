// A starter player for samurai3x3-2015. Each turn it takes the step and the occupy that paint the
// most cells, or walks at random if there is nothing to paint. It never hides or dodges.

#include <algorithm>
#include <array>
#include <cstdlib>
#include <iostream>
#include <limits>
#include <random>
#include <vector>

namespace {

struct Cell {
    int x = 0, y = 0;
    bool operator==(const Cell& other) const { return x == other.x && y == other.y; }
};

// An action's code is one of these plus a direction: 0 south, 1 east, 2 north or 3 west.
constexpr int OCCUPY = 1, MOVE = 5;

// What the spear, the swords and the axe hit when facing south.
const std::array<std::vector<Cell>, 3> SHAPES = {{
    {{0, 1}, {0, 2}, {0, 3}, {0, 4}},
    {{0, 1}, {0, 2}, {1, 0}, {1, 1}, {2, 0}},
    {{-1, -1}, {-1, 0}, {-1, 1}, {0, 1}, {1, -1}, {1, 0}, {1, 1}},
}};

// Lists of six have the own army first, by weapon, and then the enemy.
struct Game {
    int weapon = 0, width = 0, height = 0;
    std::array<Cell, 6> homes;
};

struct Turn {
    int cure = 0;
    std::array<Cell, 6> samurai;
    std::array<int, 6> status{};           // 0 shown, 1 hidden or unseen, -1 disqualified
    std::vector<std::vector<int>> owners;  // [y][x]: 0-2 ours, 3-5 theirs, 8 nobody's, 9 unseen
};

// The next integer of the input, skipping comments. Exits at the end of the input.
long long read_integer() {
    while ((std::cin >> std::ws).peek() == '#') {
        std::cin.ignore(std::numeric_limits<std::streamsize>::max(), '\n');
    }
    long long value = 0;
    if (!(std::cin >> value)) std::exit(0);
    return value;
}

Cell read_cell() {
    Cell cell;
    cell.x = read_integer();
    cell.y = read_integer();
    return cell;
}

Game read_game() {
    Game game;
    read_integer();  // number of turns
    read_integer();  // side
    game.weapon = read_integer();
    game.width = read_integer();
    game.height = read_integer();
    read_integer();  // cure period
    std::generate(game.homes.begin(), game.homes.end(), read_cell);
    for (int i = 0; i < 12; ++i) read_integer();  // six ranks and totals
    return game;
}

// Reads what follows the turn's number.
Turn read_turn(const Game& game) {
    Turn turn;
    turn.cure = read_integer();
    for (int id = 0; id < 6; ++id) {
        turn.samurai[id] = read_cell();
        turn.status[id] = read_integer();
    }
    turn.owners.assign(game.height, std::vector<int>(game.width));
    for (auto& row : turn.owners) std::generate(row.begin(), row.end(), read_integer);
    return turn;
}

// The cell at `offset` from `from`, with the offset turned from south to `direction`.
Cell towards(Cell from, Cell offset, int direction) {
    for (int i = 0; i < direction; ++i) offset = {offset.y, -offset.x};
    return {from.x + offset.x, from.y + offset.y};
}

bool is_paintable(const Game& game, Cell cell) {
    return cell.x >= 0 && cell.x < game.width && cell.y >= 0 && cell.y < game.height &&
           std::count(game.homes.begin(), game.homes.end(), cell) == 0;
}

bool is_free(const Game& game, const Turn& turn, Cell cell) {
    for (int id = 0; id < 6; ++id) {
        if (turn.samurai[id] == cell && turn.status[id] != 1) return false;
    }
    return is_paintable(game, cell) || cell == game.homes[game.weapon];
}

// How many cells an occupy would add to the army's territory.
int gain(const Game& game, const Turn& turn, Cell from, int direction) {
    const auto& shape = SHAPES[game.weapon];
    return std::count_if(shape.begin(), shape.end(), [&](Cell offset) {
        const Cell cell = towards(from, offset, direction);
        return is_paintable(game, cell) && turn.owners[cell.y][cell.x] >= 3;
    });
}

// `lot` is a random number that decides between equally good plans.
std::vector<int> choose(const Game& game, const Turn& turn, std::size_t lot) {
    std::vector<std::vector<int>> best;
    int best_gain = 0;
    for (int step = 0; step < 4; ++step) {
        const Cell from = towards(turn.samurai[game.weapon], {0, 1}, step);
        if (!is_free(game, turn, from)) continue;
        if (best_gain == 0) best.push_back({MOVE + step, MOVE + step, MOVE + step});
        for (int direction = 0; direction < 4; ++direction) {
            const int cells = gain(game, turn, from, direction);
            if (cells == 0 || cells < best_gain) continue;
            if (cells > best_gain) best.clear();
            best_gain = cells;
            best.push_back({MOVE + step, OCCUPY + direction});
        }
    }
    if (best.empty()) return {};
    return best[lot % best.size()];
}

}  // namespace

int main() {
    const char* seed = std::getenv("SHIAI_SEED");
    std::mt19937 random(seed ? std::strtoul(seed, nullptr, 10) : 0);

    const Game game = read_game();
    std::cout << 0 << std::endl;  // endl flushes; a reply that stays in a buffer is a timeout
    while (read_integer() != -1) {
        const Turn turn = read_turn(game);
        if (turn.cure == 0) {
            for (int code : choose(game, turn, random())) std::cout << code << ' ';
        }
        std::cout << 0 << std::endl;
    }
}
