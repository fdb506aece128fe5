/* Prints the terminal's size at the start and after each SIGWINCH. It declares what it uses, and so needs no headers. */

enum { SIGWINCH = 28, TIOCGWINSZ = 0x5413 };

struct winsize {
    unsigned short rows, columns, width, height;
};

int ioctl(int descriptor, unsigned long request, ...);
int dprintf(int descriptor, const char *format, ...);
int usleep(unsigned microseconds);
void (*signal(int number, void (*handler)(int)))(int);

static volatile int signals;

static void count(int number) { signals += number == SIGWINCH; }

int main(void) {
    signal(SIGWINCH, count);
    for (int seen = -1;; usleep(20000)) {
        if (seen != signals) {
            struct winsize size = {0};
            seen = signals;
            ioctl(0, TIOCGWINSZ, &size);
            dprintf(1, "cells %dx%d pixels %dx%d\n", size.columns, size.rows, size.width, size.height);
        }
    }
}
