// Preloaded into a program, this answers as a file system without locks does.
#include <dlfcn.h>
#include <fcntl.h>

#include <cerrno>
#include <cstdarg>

namespace {

int unsupported() {
  errno = ENOSYS;
  return -1;
}

}  // namespace

extern "C" int no_flock(int /*file*/, int /*operation*/) __asm__("flock");
extern "C" int no_flock(int /*file*/, int /*operation*/) { return unsupported(); }

extern "C" int no_record_locks(int file, int command, ...) __asm__("fcntl");
extern "C" int no_record_locks(int file, int command, ...) {
  if (command == F_SETLK) return unsupported();
  std::va_list arguments;
  va_start(arguments, command);
  void* const argument = va_arg(arguments, void*);
  va_end(arguments);
  return reinterpret_cast<int (*)(int, int, ...)>(::dlsym(RTLD_NEXT, "fcntl"))(file, command, argument);
}
