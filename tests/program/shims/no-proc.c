/* Makes /proc impossible to list, as on a system that has none. */
#define _GNU_SOURCE
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <string.h>

DIR *opendir(const char *path) {
    if (strcmp(path, "/proc") == 0) {
        errno = ENOENT;
        return NULL;
    }
    int folder = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    return folder < 0 ? NULL : fdopendir(folder);
}
