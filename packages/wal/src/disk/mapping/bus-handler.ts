// The SIGBUS handler, as machine code: a fault in a store cannot run JavaScript, and the package has no compile step.
//
// It is called as handler(signal, info, context), and does this:
//
//   if the kernel raised the signal, for an address inside a range of the table:
//     put anonymous memory over that range, and return, so that the access is repeated and works
//   else if another handler was there before ours: jump to it
//   else: restore the default action and raise the signal again, which ends the process as it would have ended
//
// The code lies at the start of a block, and finds its data 64 KiB further on. Offsets within the data:
//
//   0x000  the earlier handler's struct sigaction
//   0x0c0  zeros, which as a struct sigaction are the default action
//   0x100  the table, up to 0x10000: | start u64 | length u64 | for each range, or zeros
//
// Threads of different releases share a block only if their code is the same, byte for byte.

export const DATA_OFFSET = 0x1_0000;
export const DATA_BYTES = 0x1_0000;
export const TABLE_OFFSET = 0x100;

const X64 = `
  f30f1efa        |        endbr64
  4c8d05f5ff0000  |        lea   r8, [data]
  837e0800        |        cmp   dword [rsi+8], 0       ; si_code
  7e1a            |        jle   other
  b900010000      |        mov   ecx, 0x100
  488b4610        | next:  mov   rax, [rsi+16]          ; si_addr
  492b0408        |        sub   rax, [r8+rcx]
  493b440808      |        cmp   rax, [r8+rcx+8]
  7211            |        jb    ours
  6683c110        |        add   cx, 16
  75eb            |        jnz   next
  498b00          | other: mov   rax, [r8]
  4883f801        |        cmp   rax, 1                 ; SIG_DFL or SIG_IGN
  762a            |        jbe   die
  ffe0            |        jmp   rax
  498b3c08        | ours:  mov   rdi, [r8+rcx]
  498b740808      |        mov   rsi, [r8+rcx+8]
  ba03000000      |        mov   edx, 3                 ; PROT_READ, PROT_WRITE
  41ba32000000    |        mov   r10d, 0x32             ; MAP_PRIVATE, MAP_FIXED, MAP_ANONYMOUS
  4983c8ff        |        or    r8, -1
  4531c9          |        xor   r9d, r9d
  b809000000      |        mov   eax, 9                 ; mmap
  0f05            |        syscall
  4839f8          |        cmp   rax, rdi
  7501            |        jne   die
  c3              |        ret
  bf07000000      | die:   mov   edi, 7                 ; SIGBUS
  488d3556000100  |        lea   rsi, [data+0xc0]
  31d2            |        xor   edx, edx
  41ba08000000    |        mov   r10d, 8
  b80d000000      |        mov   eax, 13                ; rt_sigaction
  0f05            |        syscall
  b8ba000000      |        mov   eax, 186               ; gettid
  0f05            |        syscall
  89c7            |        mov   edi, eax
  be07000000      |        mov   esi, 7
  b8c8000000      |        mov   eax, 200               ; tkill
  0f05            |        syscall
  c3              |        ret`;

const ARM64 = `
  09000810  |        adr   x9, data
  2a0840b9  |        ldr   w10, [x1, 8]                 ; si_code
  5f010071  |        cmp   w10, 0
  4d010054  |        b.le  other
  2a0840f9  |        ldr   x10, [x1, 16]                ; si_addr
  0b2080d2  |        mov   x11, 0x100
  2c010b8b  | next:  add   x12, x9, x11
  8d3940a9  |        ldp   x13, x14, [x12]
  4f010dcb  |        sub   x15, x10, x13
  ff010eeb  |        cmp   x15, x14
  e3000054  |        b.lo  ours
  6b410091  |        add   x11, x11, 16
  4bff8736  |        tbz   x11, 16, next
  300140f9  | other: ldr   x16, [x9]
  1f0600f1  |        cmp   x16, 1                       ; SIG_DFL or SIG_IGN
  a9010054  |        b.ls  die
  00021fd6  |        br    x16
  e0030daa  | ours:  mov   x0, x13
  e1030eaa  |        mov   x1, x14
  620080d2  |        mov   x2, 3                        ; PROT_READ, PROT_WRITE
  430680d2  |        mov   x3, 0x32                     ; MAP_PRIVATE, MAP_FIXED, MAP_ANONYMOUS
  04008092  |        mov   x4, -1
  050080d2  |        mov   x5, 0
  c81b80d2  |        mov   x8, 222                      ; mmap
  010000d4  |        svc   0
  1f000deb  |        cmp   x0, x13
  41000054  |        b.ne  die
  c0035fd6  |        ret
  e00080d2  | die:   mov   x0, 7                        ; SIGBUS
  21010391  |        add   x1, x9, 0xc0
  020080d2  |        mov   x2, 0
  030180d2  |        mov   x3, 8
  c81080d2  |        mov   x8, 134                      ; rt_sigaction
  010000d4  |        svc   0
  481680d2  |        mov   x8, 178                      ; gettid
  010000d4  |        svc   0
  e10080d2  |        mov   x1, 7
  481080d2  |        mov   x8, 130                      ; tkill
  010000d4  |        svc   0
  c0035fd6  |        ret`;

const LISTINGS: Partial<Record<string, string>> = { 'linux x64': X64, 'linux arm64': ARM64 };

/** Undefined where there is none for this system. */
export function busHandlerCode(): Buffer | undefined {
  const listing = LISTINGS[`${process.platform} ${process.arch}`];
  return listing === undefined ? undefined : Buffer.from(listing.replace(/\|.*|\s/g, ''), 'hex');
}
