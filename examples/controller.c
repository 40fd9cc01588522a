/*
 * A small storage controller. A file stands for the medium, and the evengrid service codes it.
 * docs/controllers.md explains it. It needs libcurl 7.84 or later.
 *
 *     cc -o controller controller.c -lcurl
 */
#define _POSIX_C_SOURCE 200809L
#define _FILE_OFFSET_BITS 64

#include <curl/curl.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define USAGE                                          \
  "controller URL MEDIUM write FIRST < data\n"         \
  "controller URL MEDIUM read FIRST COUNT > data\n"    \
  "controller URL MEDIUM scrub FIRST COUNT\n"

/* The plan for ber=1e-3 gives correct=24, so both name the same code. */
#define CODE "n=64&epsilon=0.1&correct=24"
#define SECTORS CODE "&scheme=rc-fill&framing=sectors&sector=4096"
enum { SECTOR_BYTES = 4096, SCRUB_LEVEL = 18, ATTEMPTS = 5 };

typedef unsigned long long number;
typedef struct {
  char *data;
  size_t length;
} bytes;

static const char *service;
static CURL *curl; /* One handle keeps one connection open. */
static int medium;
static size_t stored_bytes; /* The pages of one sector. */

static void fail(const char *message) {
  fprintf(stderr, "%s\n", message);
  exit(1);
}

/* Keeps a zero after the bytes, so that a problem document can be read as a string. */
static size_t append(char *data, size_t size, size_t count, void *target) {
  bytes *all = target;
  all->data = realloc(all->data, all->length + size * count + 1);
  if (!all->data) fail("Out of memory.");
  memcpy(all->data + all->length, data, size * count);
  all->length += size * count;
  all->data[all->length] = 0;
  return size * count;
}

/* A numeric header of the latest response, or 0. */
static long header(const char *name) {
  struct curl_header *found;
  return curl_easy_header(curl, name, 0, CURLH_HEADER, -1, &found) ? 0 : atol(found->value);
}

/* Returns the status. The caller frees `response`. A busy service is asked again. */
static long post(const char *path, number first, bytes body, bytes *response) {
  char url[1024];
  snprintf(url, sizeof url, "%s%s?" SECTORS "&firstSector=%llu", service, path, first);
  curl_easy_setopt(curl, CURLOPT_URL, url);
  curl_easy_setopt(curl, CURLOPT_POSTFIELDS, body.data ? body.data : "");
  curl_easy_setopt(curl, CURLOPT_POSTFIELDSIZE_LARGE, (curl_off_t)body.length);
  curl_easy_setopt(curl, CURLOPT_WRITEDATA, response);
  for (int attempt = 1;; attempt++) {
    long status;
    *response = (bytes){0};
    append("", 1, 0, response);
    CURLcode result = curl_easy_perform(curl);
    if (result) fail(curl_easy_strerror(result));
    curl_easy_getinfo(curl, CURLINFO_RESPONSE_CODE, &status);
    if (status != 503 || attempt == ATTEMPTS) return status;
    free(response->data);
    sleep(header("Retry-After"));
  }
}

/* Like `post`, but a refusal is printed and ends the program. */
static bytes call(const char *path, number first, bytes body) {
  bytes response;
  if (post(path, first, body, &response) != 200) fail(response.data);
  return response;
}

static bytes load(number first, number count) {
  bytes pages = {calloc(count + 1, stored_bytes), count * stored_bytes};
  if (!pages.data) fail("Out of memory.");
  if (pread(medium, pages.data, pages.length, first * stored_bytes) != (ssize_t)pages.length)
    fail("The medium ends before these sectors do, or cannot be read.");
  return pages;
}

/* Takes over `pages`. */
static void store(number first, bytes pages) {
  if (pwrite(medium, pages.data, pages.length, first * stored_bytes) != (ssize_t)pages.length)
    fail("The medium cannot be written.");
  free(pages.data);
}

static int write_sectors(number first) {
  bytes data = {0};
  char chunk[SECTOR_BYTES];
  for (size_t length; (length = fread(chunk, 1, sizeof chunk, stdin));)
    append(chunk, 1, length, &data);
  store(first, call("/encode", first, data));
  free(data.data);
  return 0;
}

/* Quotes within a JSON string are escaped, so only the field itself can match. */
static int is_erased(bytes problem) {
  return strstr(problem.data, "\"damage\":\"erased\"") != NULL;
}

/* A sector that was never written reads as zeros. Any other damage ends the program. */
static void read_into(bytes *data, number first, number count) {
  static char zeros[SECTOR_BYTES];
  bytes pages = load(first, count), response;
  if (post("/decode", first, pages, &response) == 200) {
    append(response.data, 1, response.length, data);
  } else if (!is_erased(response)) {
    fail(response.data);
  } else if (count == 1) {
    append(zeros, 1, sizeof zeros, data);
  } else {
    for (number sector = first; sector < first + count; sector++) read_into(data, sector, 1);
  }
  free(pages.data);
  free(response.data);
}

static int read_sectors(number first, number count) {
  bytes data = {0};
  read_into(&data, first, count);
  if (fwrite(data.data, 1, data.length, stdout) != data.length || fflush(stdout))
    fail("The output failed.");
  free(data.data);
  return 0;
}

/* Rewrites each sector whose worst codeword is near failing, and names those that are lost. */
static int scrub_sectors(number first, number count) {
  int exit_status = 0;
  for (number sector = first; sector < first + count; sector++) {
    bytes pages = load(sector, 1), response;
    /* Decoding comes first, since it has the checksum to confirm the corrections. */
    if (post("/decode", sector, pages, &response) != 200) {
      if (!strstr(response.data, "\"damage\":")) fail(response.data);
      if (!is_erased(response)) {
        printf("lost %llu\n", sector);
        exit_status = 1;
      }
    } else if (header("Evengrid-Worst-Codeword") >= SCRUB_LEVEL) {
      store(sector, call("/repair", sector, pages));
      printf("rewrote %llu\n", sector);
    }
    free(pages.data);
    free(response.data);
  }
  return exit_status;
}

static void usage(void) {
  fputs(USAGE, stderr);
  exit(2);
}

/* Twelve digits keep every offset within 63 bits. */
static number parse(const char *text) {
  size_t digits = strspn(text, "0123456789");
  if (digits == 0 || digits > 12 || text[digits]) usage();
  return strtoull(text, NULL, 10);
}

int main(int argc, char **argv) {
  int is_write = argc == 5 && !strcmp(argv[3], "write");
  int is_read = argc == 6 && !strcmp(argv[3], "read");
  int is_scrub = argc == 6 && !strcmp(argv[3], "scrub");
  if (!is_write && !is_read && !is_scrub) usage();
  number first = parse(argv[4]), count = is_write ? 0 : parse(argv[5]);
  service = argv[1];
  medium = open(argv[2], O_RDWR | O_CREAT, 0600);
  if (medium < 0) fail("The medium cannot be opened.");

  curl_global_init(CURL_GLOBAL_DEFAULT);
  if (!(curl = curl_easy_init())) fail("libcurl did not start.");
  struct curl_slist *headers = curl_slist_append(NULL, "Content-Type: application/octet-stream");
  curl_easy_setopt(curl, CURLOPT_HTTPHEADER, headers);
  curl_easy_setopt(curl, CURLOPT_WRITEFUNCTION, append);
  curl_easy_setopt(curl, CURLOPT_TIMEOUT, 60L);

  /* The plan has this size too, but encoding one sector finds it without a JSON parser. */
  static char zeros[SECTOR_BYTES];
  bytes sample = call("/encode", 0, (bytes){zeros, sizeof zeros});
  stored_bytes = sample.length;
  free(sample.data);

  int exit_status = is_write  ? write_sectors(first)
                    : is_read ? read_sectors(first, count)
                              : scrub_sectors(first, count);
  curl_slist_free_all(headers);
  curl_easy_cleanup(curl);
  curl_global_cleanup();
  return exit_status;
}
