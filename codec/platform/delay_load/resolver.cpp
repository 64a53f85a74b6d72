// Loads a shared library when the program first calls into it, as Windows' delay loading does.
// Loading the extras' libraries at the start would take longer than coding a short clip.
// write_stubs.cmake writes a stub and a DelayedCall for each function. This is for x86-64 and ELF.
#include <dlfcn.h>

#include <atomic>
#include <string>

#include "mochi/error.h"

struct DelayedCall {
  std::atomic<void*> target;  ///< Where the stub jumps: mochi_bind_and_jump, until it is bound.
  const char* library;
  const char* function;
};

extern "C" void* mochi_bind(DelayedCall* call) {
  void* const library = dlopen(call->library, RTLD_LAZY);
  void* const function = library != nullptr ? dlsym(library, call->function) : nullptr;
  if (function == nullptr) {
    const char* const cause = dlerror();
    throw mochi::Error(mochi::ErrorKind::kIo, std::string("cannot load ") + call->library + ": " +
                                                  (cause != nullptr ? cause : call->function));
  }
  call->target = function;
  return function;
}

// Gets the DelayedCall in r11, and keeps every register that may hold an argument.
asm(R"(
  .pushsection .text
  .globl mochi_bind_and_jump
  .hidden mochi_bind_and_jump
mochi_bind_and_jump:
  .cfi_startproc
  .irp name, rdi, rsi, rdx, rcx, r8, r9, rax
  push %\name
  .cfi_adjust_cfa_offset 8
  .endr
  sub $128, %rsp
  .cfi_adjust_cfa_offset 128
  .irp number, 0, 1, 2, 3, 4, 5, 6, 7
  movups %xmm\number, 16 * \number(%rsp)
  .endr

  mov %r11, %rdi
  call mochi_bind@PLT
  mov %rax, %r11

  .irp number, 0, 1, 2, 3, 4, 5, 6, 7
  movups 16 * \number(%rsp), %xmm\number
  .endr
  add $128, %rsp
  .cfi_adjust_cfa_offset -128
  .irp name, rax, r9, r8, rcx, rdx, rsi, rdi
  pop %\name
  .cfi_adjust_cfa_offset -8
  .endr
  jmp *%r11
  .cfi_endproc
  .popsection
)");
