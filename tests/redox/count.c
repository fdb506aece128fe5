/* Prints the numbers from 1 on, in bursts. Redox's own seq would overflow the longest history between two checks. */
#include <stdio.h>
#include <unistd.h>

int main(void) {
    for (unsigned long number = 1;; number++) {
        printf("%lu\n", number);
        if (number % 20 == 0) usleep(10000);
    }
}
