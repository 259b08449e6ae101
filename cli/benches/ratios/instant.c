/* A player of the 2015 game on its usual board that answers at once, without looking. */
#include <unistd.h>

enum { GREETING_LINES = 13, TURN_LINES = 23 };

int main(void) {
    char input[4096], reply[] = "1 5 0\n", first = 0;
    int left = GREETING_LINES, replies = 0;
    ssize_t length;
    while ((length = read(0, input, sizeof input)) > 0) {
        for (ssize_t i = 0; i < length; i++) {
            if (!first) first = input[i];
            /* Only the closing message begins with a minus. */
            if (first == '-' && left == TURN_LINES) return 0;
            if (input[i] != '\n') continue;
            left -= first != '#';
            first = 0;
            if (left > 0) continue;
            reply[0] = '1' + replies % 4;
            reply[2] = '5' + replies / 4 % 4;
            if ((replies++ ? write(1, reply, 6) : write(1, "0\n", 2)) < 0) return 1;
            left = TURN_LINES;
        }
    }
    return 0;
}
