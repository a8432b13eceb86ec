/* The ABI of libmarquise 1 and its awkward habits, with files in place of a network. The folder is STAND_IN_DIR:
 *   calls    gets a line for each call, with text in hex
 *   server   must exist before a shutdown with points to send returns */
#include <errno.h>
#include <inttypes.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef struct { _Atomic int connections, points; } consumer;
typedef struct { consumer *owner; } connection;
#define TAGGED connection *c, char **keys, char **values, size_t count

static _Atomic int live;

static const char *in_folder(char *path, const char *name) {
  snprintf(path, 4096, "%s/%s", getenv("STAND_IN_DIR"), name);
  return path;
}

static FILE *open_log(void) {
  char path[4096];
  return fopen(in_folder(path, "calls"), "a");
}

static void put_hex(FILE *log, const void *bytes, size_t length) {
  fputc(' ', log);
  for (size_t i = 0; i < length; i++) fprintf(log, "%02x", ((const uint8_t *)bytes)[i]);
}

consumer *marquise_consumer_new(char *url, double period) {
  if (period <= 0) return NULL;
  if (strncmp(url, "udp://", 6) == 0) return errno = 156384764, NULL;
  if (strncmp(url, "tcp://", 6) != 0) return errno = EPROTONOSUPPORT, NULL;
  if (url[strlen(url) - 1] == '/') return errno = EINVAL, NULL;
  if (live++) abort();
  sigset_t blocked;
  pthread_sigmask(SIG_BLOCK, NULL, &blocked);
  const char *deferral = getenv("LIBMARQUISE_DEFERRAL_DIR");
  FILE *log = open_log();
  fprintf(log, "new %s %g %d %d", url, period, getpid(), sigismember(&blocked, SIGCHLD));
  put_hex(log, deferral, deferral ? strlen(deferral) : 0);
  fputc('\n', log);
  fclose(log);
  return calloc(1, sizeof(consumer));
}

void marquise_consumer_shutdown(consumer *c) {
  char path[4096];
  while (c->connections > 0 || (c->points > 0 && access(in_folder(path, "server"), F_OK) != 0)) usleep(2000);
  free(c);
  live--;
}

connection *marquise_connect(consumer *owner) {
  connection *c = malloc(sizeof *c);
  c->owner = owner;
  owner->connections++;
  return c;
}

/* The struct is spoiled and not freed, so that any later use is sure to crash. */
void marquise_close(connection *c) {
  c->owner->connections--;
  c->owner = NULL;
}

static int record(TAGGED, const char *kind, const void *value, size_t length, uint64_t time) {
  const char *origin = getenv("LIBMARQUISE_ORIGIN");
  if (!origin) return errno = EINVAL, -1;
  c->owner->points++;
  FILE *log = open_log();
  fprintf(log, "%s %s %" PRIu64, kind, origin, time);
  put_hex(log, value, length);
  for (size_t i = 0; i < count; i++) {
    put_hex(log, keys[i], strlen(keys[i]));
    put_hex(log, values[i], strlen(values[i]));
  }
  fputc('\n', log);
  fclose(log);
  return 19 + length;
}

int marquise_send_counter(TAGGED, uint64_t time) { return record(c, keys, values, count, "counter", NULL, 0, time); }
int marquise_send_int(TAGGED, int64_t n, uint64_t time) { return record(c, keys, values, count, "int", &n, 8, time); }
int marquise_send_real(TAGGED, double n, uint64_t time) { return record(c, keys, values, count, "real", &n, 8, time); }

int marquise_send_text(TAGGED, char *text, size_t ignored, uint64_t time) {
  return record(c, keys, values, count, "text", text, strlen(text), time);
}

int marquise_send_binary(TAGGED, uint8_t *bytes, size_t length, uint64_t time) {
  return record(c, keys, values, count, "binary", bytes, length, time);
}
