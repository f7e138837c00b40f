// The jobs of ../jobs/ as plain C loops: jobs <name> <input file> <values> <rounds>
// It prints the median milliseconds of a round, and the digest of the answer that index.ts describes.

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { MOST = 1 << 20, PAGE_VALUES = 10000, ROW_LENGTH = 500, ROW_STRIDE = 64 };

static _Alignas(64) uint8_t input[28 * MOST];
static uint8_t fields[12][MOST + 64];
static uint32_t words[MOST + 1], totals[256], palette[256];
static uint8_t return_table[8], class_table[32];
static size_t count, found;
static uint32_t digest;

static void refuse(void) {
  fputs("unknown value\n", stderr);
  exit(1);
}

static void cover(void) {
  uint32_t tallies[8][256] = {0};
  for (size_t i = 0; i < count; i += 8) {
    for (int k = 0; k < 8; k++) {
      uint8_t value = input[i + k];
      tallies[k][value]++;
      words[i + k] = palette[value];
    }
  }
  for (int value = 0; value < 256; value++) {
    totals[value] = 0;
    for (int k = 0; k < 8; k++) totals[value] += tallies[k][value];
  }
}

static void cover_find(void) {
  size_t next = 0;
  for (size_t i = 0; i < count; i++) {
    words[next] = i;
    next += input[i] == 42;
  }
  found = next;
}

static void landsat(void) {
  for (size_t first = 0; first < count; first += 4096) {
    size_t end = first + 4096 < count ? first + 4096 : count;
    for (int field = 0; field < 12; field++) {
      int shift = field < 8 ? field : 2 * field - 8, mask = field < 8 ? 1 : 3;
      for (size_t i = first; i < end; i++) {
        fields[field][i] = (input[2 * i] | input[2 * i + 1] << 8) >> shift & mask;
      }
    }
  }
}

static void las(void) {
  for (size_t i = 0; i < count; i++) {
    const uint8_t *point = input + 28 * i;
    uint8_t number = return_table[point[14] & 7], returns = return_table[point[14] >> 3 & 7];
    uint8_t surface = class_table[point[15] & 31];
    if (number == 5 || returns == 5 || surface == 11) refuse();
    fields[0][i] = number;
    fields[1][i] = returns;
    fields[2][i] = surface;
    fields[3][i] = point[15] >> 7;
    memcpy(words + i, point + 8, 4);
  }
}

static uint32_t read_varint(const uint8_t **at) {
  uint32_t value = 0;
  for (int shift = 0;; shift += 7) {
    uint8_t byte = *(*at)++;
    value |= (uint32_t)(byte & 127) << shift;
    if (byte < 128) return value;
  }
}

// A block of known values is counted in vectors. Any other goes a varint at a time.
static void varints(void) {
  memset(totals, 0, sizeof totals);
  const uint8_t *at = input;
  for (size_t left = count; left > 0;) {
    uint8_t highest = 0, ones = 0, twos = 0;
    for (int i = 0; i < 192; i++) {
      highest = at[i] > highest ? at[i] : highest;
      ones += at[i] == 1;
      twos += at[i] == 2;
    }
    if (highest <= 2 && left >= 192) {
      totals[0] += 192 - ones - twos;
      totals[1] += ones;
      totals[2] += twos;
      at += 192;
      left -= 192;
      continue;
    }
    for (int i = 0; i < 192 && left > 0; i++, left--) {
      uint32_t value = read_varint(&at);
      totals[value < 3 ? value : 3]++;
    }
  }
}

static void parquet_page(void) {
  const uint8_t *at = input;
  for (size_t done = 0; done < PAGE_VALUES;) {
    uint32_t header = read_varint(&at);
    size_t end = done + (header >> 1) * (header & 1 ? 8 : 1);
    if (end > PAGE_VALUES) end = PAGE_VALUES;
    if (!(header & 1)) {
      if (*at > 2) refuse();
      memset(fields[0] + done, *at++, end - done);
      done = end;
    }
    for (; done < end; done += 4) {
      uint32_t four = *at++;
      if (four & four >> 1 & 0x55) refuse();
      four = (four | four << 12) & 0x000f000f;
      four = (four | four << 6) & 0x03030303;
      memcpy(fields[0] + done, &four, 4);
    }
  }
}

static void parquet(void) {
  for (size_t page = 0; page < count / PAGE_VALUES; page++) {
    parquet_page();
    // Or the compiler could see that one page would do.
    __asm__ volatile("" ::: "memory");
  }
}

static void png(void) {
  for (size_t row = 0; row < count / ROW_LENGTH; row++) {
    for (int x = 0; x < ROW_STRIDE - 1; x++) {
      uint64_t eight = input[row * ROW_STRIDE + 1 + x] * 0x8040201008040201 >> 7 & 0x0101010101010101;
      memcpy(fields[0] + row * ROW_LENGTH + 8 * x, &eight, 8);
    }
  }
}

static void add_words(const uint32_t *array, size_t length) {
  for (size_t i = 0; i < length; i++) digest += array[i] * (uint32_t)(i % 251 + 1);
}

static void add_fields(int arrays, size_t length) {
  for (int field = 0; field < arrays; field++) {
    for (size_t i = 0; i < length; i++) digest += fields[field][i] * (uint32_t)(i % 251 + 1);
  }
}

static void add_answer(void (*job)(void)) {
  if (job == cover || job == varints) add_words(totals, 256);
  if (job == cover || job == las) add_words(words, count);
  if (job == cover_find) add_words(words, found);
  if (job == landsat || job == las) add_fields(job == las ? 4 : 12, count);
  if (job == parquet) add_fields(1, PAGE_VALUES);
  if (job == png) add_fields(1, count / ROW_LENGTH * ROW_LENGTH);
}

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec * 1e3 + time.tv_nsec / 1e6;
}

static int ascending(const void *a, const void *b) {
  return (*(double *)a > *(double *)b) - (*(double *)a < *(double *)b);
}

static const struct {
  const char *name;
  void (*run)(void);
} JOBS[] = {{"cover", cover},     {"cover-unknown", cover}, {"cover-find", cover_find},
            {"landsat", landsat}, {"las", las},             {"varints", varints},
            {"parquet", parquet}, {"png", png}};

int main(int argc, char **argv) {
  void (*volatile job)(void) = NULL;
  for (size_t i = 0; argc == 5 && i < sizeof JOBS / sizeof *JOBS; i++) {
    if (!strcmp(argv[1], JOBS[i].name)) job = JOBS[i].run;
  }
  FILE *file = job ? fopen(argv[2], "rb") : NULL;
  if (!file || !fread(input, 1, sizeof input, file)) return 1;
  count = atoi(argv[3]);
  for (int v = 0; v < 256; v++) palette[v] = 0xff000000 + v * 0x010307;
  for (int v = 0; v < 8; v++) return_table[v] = v >= 1 && v <= 5 ? v - 1 : 5;
  for (int v = 0; v < 32; v++) class_table[v] = v < 10 ? v : v == 12 ? 10 : 11;

  int rounds = atoi(argv[4]);
  double times[rounds];
  for (int round = 0; round < rounds; round++) {
    double start = now();
    job();
    times[round] = now() - start;
  }
  qsort(times, rounds, sizeof *times, ascending);
  add_answer(job);
  printf("%f %u\n", times[rounds / 2], digest);
}
