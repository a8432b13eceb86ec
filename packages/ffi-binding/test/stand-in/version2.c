/* The ABI of libmarquise 2. It appends real records to MARQUISE_SPOOL_DIR/NAMESPACE.points and NAMESPACE.contents. */
#include <errno.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef struct { char stem[4096]; } context;

static int locked;

/* Not SipHash: the first eight bytes, so that a test can choose a small or a large result. */
uint64_t marquise_hash_identifier(const unsigned char *bytes, size_t length) {
  uint64_t word = 0;
  if (length) memcpy(&word, bytes, length < 8 ? length : 8);
  return word & ~1ull;
}

context *marquise_init(char *name) {
  const char *root = getenv("MARQUISE_SPOOL_DIR");
  if (access(root, F_OK) != 0) return NULL;
  if (locked) return errno = EAGAIN, NULL;
  locked = 1;
  context *c = malloc(sizeof *c);
  snprintf(c->stem, sizeof c->stem, "%s/%s", root, name);
  return c;
}

int marquise_shutdown(context *c) {
  if (!locked) abort();
  locked = 0;
  free(c);
  return 0;
}

static int append(context *c, const char *type, uint64_t *words, size_t count, const void *bytes, size_t length) {
  char path[4200];
  snprintf(path, sizeof path, "%s.%s", c->stem, type);
  FILE *file = fopen(path, "a");
  if (!file) return -1;
  fwrite(words, 8, count, file);
  if (length) fwrite(bytes, 1, length, file);
  return fclose(file);
}

int marquise_send_simple(context *c, uint64_t address, uint64_t time, uint64_t value) {
  return append(c, "points", (uint64_t[]){address & ~1ull, time, value}, 3, NULL, 0);
}

int marquise_send_extended(context *c, uint64_t address, uint64_t time, char *bytes, size_t length) {
  return append(c, "points", (uint64_t[]){address | 1, time, length}, 3, bytes, length);
}

char *marquise_new_source(char **keys, char **values, size_t count) {
  if (count == 0) abort();
  for (size_t i = 0; i < count; i++)
    if (strpbrk(keys[i], ":,") || strpbrk(values[i], ":,")) return errno = EINVAL, NULL;
  char *text;
  size_t length;
  FILE *stream = open_memstream(&text, &length);
  for (size_t i = 0; i < count; i++) fprintf(stream, "%s%s:%s", i ? "," : "", keys[i], values[i]);
  fclose(stream);
  return text;
}

int marquise_update_source(context *c, uint64_t address, char *source) {
  return append(c, "contents", (uint64_t[]){address & ~1ull, strlen(source)}, 2, source, strlen(source));
}

/* A binding that reads errno only after freeing the source reports this one. */
void marquise_free_source(char *source) {
  free(source);
  errno = EDOM;
}
