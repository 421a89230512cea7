/* Computes for 0.6 s, prints its marker without flushing, computes for 0.3 s and answers. */
#include <stdio.h>
#include <time.h>

static void compute_until(double seconds) {
    while (clock() < seconds * CLOCKS_PER_SEC) {
    }
}

int main(void) {
    compute_until(0.6);
    puts("input read");
    compute_until(0.9);
    puts("unsat");
    return 0;
}
