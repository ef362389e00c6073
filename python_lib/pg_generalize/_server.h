/* What the library asks of the PostgreSQL backend that it runs in.
 *
 * One build serves every server from 14 on, and Python alone, so there are no server headers here.
 * The symbols are weak: outside a backend their addresses are NULL.
 */
#include <limits.h>
#include <setjmp.h>
#include <signal.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#define SERVER extern __attribute__((weak))

/* The start of ErrorData, from utils/elog.h. */
typedef struct {
    int elevel;
    bool flags[4];
    const char *filename;
    int lineno;
    const char *funcname, *domain, *context_domain;
    int sqlerrcode;
    char *message, *detail, *detail_log, *hint;
} ServerError;

SERVER volatile sig_atomic_t InterruptPending;
SERVER sigjmp_buf *PG_exception_stack;
SERVER void *error_context_stack, *CurrentMemoryContext;
SERVER int ParallelWorkerNumber;
SERVER void ProcessInterrupts(void), FlushErrorState(void);
SERVER ServerError *CopyErrorData(void);
SERVER char *unpack_sql_state(int code);
SERVER char *pg_server_to_any(const char *text, int length, int encoding);
SERVER bool IsInParallelMode(void);
SERVER void EnterParallelMode(void), ExitParallelMode(void);
SERVER const char *GetConfigOption(const char *name, bool missing_ok, bool restrict_privileged);
SERVER const char *GetConfigOptionResetString(const char *name);
SERVER int GetConfigOptionFlags(const char *name, bool missing_ok);
SERVER void SetConfigOption(const char *name, const char *value, int context, int source);
SERVER void DefineCustomIntVariable(
    const char *name, const char *summary, const char *description, int *value, int boot, int least,
    int most, int context, int flags, bool (*check)(int *, void **, int), void *assign, void *show);

enum { PG_UTF8 = 6, PGC_SUSET = 5, PGC_S_DEFAULT = 0, PGC_S_OVERRIDE = 10 };
enum { GUC_ALLOW_IN_PARALLEL_SINCE_17 = 0x8000 };

/* The error that the server raised during this call. SQL must raise it again, whatever follows. */
static ServerError *server_error;

/* PG_TRY: an ERROR is a longjmp, which must not pass over Python's frames. */
static bool server_try(void (*step)(void)) {
    sigjmp_buf here, *outer = PG_exception_stack;
    void *contexts = error_context_stack, *memory = CurrentMemoryContext;
    if (sigsetjmp(here, 0) == 0) {
        PG_exception_stack = &here;
        step();
        PG_exception_stack = outer;
        return true;
    }
    PG_exception_stack = outer;
    error_context_stack = contexts;
    CurrentMemoryContext = memory;
    server_error = CopyErrorData();
    FlushErrorState();
    return false;
}

static size_t server_interrupt_flag(void) { return (size_t)&InterruptPending; }

/* CHECK_FOR_INTERRUPTS. False if that ends the call. */
static bool server_answer(void) { return server_try(ProcessInterrupts); }

static void error_to_utf8(void) {
    char **texts[] = {&server_error->message, &server_error->detail, &server_error->hint};
    for (int i = 0; i < 3; i++)
        if (*texts[i]) *texts[i] = pg_server_to_any(*texts[i], strlen(*texts[i]), PG_UTF8);
}

static ServerError *server_take_error(void) {
    ServerError *error = server_error;
    if (error) server_try(error_to_utf8);
    server_error = NULL;
    return error;
}

#define MAX_MEMORY "pg_generalize.max_memory"

static int kilobytes;
static bool max_memory_is_defined, max_memory_is_ours, any_value_accepted, initial_value_accepted;

static bool note_accepted(int *value, void **extra, int source) {
    any_value_accepted |= source != PGC_S_DEFAULT;
    initial_value_accepted |= source != PGC_S_DEFAULT && source <= PGC_S_OVERRIDE;
    return true;
}

/* Until now the setting was a placeholder, which any role can set. The server drops such a value
 * here. If it hid the administrator's, as a connection option does and as any value does in a
 * parallel worker, that one is lost. The connection then gets 1 kB,
 * which stops every call. */
static void define_max_memory(void) {
    /* The bit for kilobytes differs between versions. These two settings differ only in it. */
    int flags = GetConfigOptionFlags("work_mem", false) & ~GetConfigOptionFlags("geqo", false);
    if (GetConfigOptionFlags(MAX_MEMORY, true) & flags) return; /* By the version before an update. */

    const char *current = GetConfigOption(MAX_MEMORY, true, false);
    bool had_value = current && *current;
    const char *initial = current ? GetConfigOptionResetString(MAX_MEMORY) : NULL;
    bool had_initial_value = initial && *initial;

    /* A parallel query may change no setting, though this only takes over the value that it has. */
    int levels = 0;
    if (atoi(GetConfigOption("server_version_num", false, false)) >= 170000)
        flags |= GUC_ALLOW_IN_PARALLEL_SINCE_17;
    else
        for (; IsInParallelMode(); levels++) ExitParallelMode();
    DefineCustomIntVariable(
        MAX_MEMORY, "Sets the most memory that one call of pg_generalize may use.",
        "0 turns the limit off.", &kilobytes, 0, 0, INT_MAX, PGC_SUSET, flags, note_accepted, NULL,
        NULL);
    max_memory_is_ours = true;
    if (ParallelWorkerNumber >= 0 ? had_value && !any_value_accepted
                                  : had_initial_value && !initial_value_accepted)
        SetConfigOption(MAX_MEMORY, "1", PGC_SUSET, PGC_S_OVERRIDE);
    for (; levels > 0; levels--) EnterParallelMode();
}

/* In kilobytes: 0 for no limit, or -1 after an error of the server. */
static long server_max_memory(void) {
    if (!GetConfigOption) return 0;
    if (!max_memory_is_defined && !(max_memory_is_defined = server_try(define_max_memory))) return -1;
    return max_memory_is_ours ? kilobytes : atol(GetConfigOption(MAX_MEMORY, false, false));
}
