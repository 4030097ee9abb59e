#include "sim/support/page.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>
#include <utf8proc.h>

#include "sim/support/console.h"

static const char *const style[] = {
    ":root{color-scheme:light dark;--page:#f5f6f8;--panel:#fff;--text:#1c2330;--dim:#5b6575;"
    "--line:#d9dee6;--band:#eef2f8;--nas:#1f5fbf;--pass:#17713c;--fail:#bb2222;"
    "--inconclusive:#8f5c00}",
    "@media(prefers-color-scheme:dark){:root{--page:#14171c;--panel:#1d2129;--text:#e3e7ee;"
    "--dim:#9aa4b4;--line:#373e4b;--band:#272d38;--nas:#7db1ff;--pass:#5fcf8b;--fail:#ff8585;"
    "--inconclusive:#edb84f}}",
    "*{box-sizing:border-box}",
    "body{margin:0 auto;padding:2rem 1rem;max-width:68rem;background:var(--page);"
    "color:var(--text);font:15px/1.45 system-ui,sans-serif;overflow-wrap:anywhere}",
    "h1{margin:0;font-size:1.6rem}h2{display:inline;font-size:1rem;font-weight:400}",
    "h3{margin:1.3rem 0 .5rem;color:var(--dim);font-size:.75rem;letter-spacing:.07em;"
    "text-transform:uppercase}",
    "p{margin:.4rem 0}code{font:.85em ui-monospace,monospace}.dim,footer{color:var(--dim)}",
    "header{margin-bottom:1.2rem}header dl{margin:.7rem "
    "0}footer{margin-top:1.5rem;font-size:.85rem}",
    ".pass{--verdict:var(--pass)}.fail{--verdict:var(--fail)}"
    ".inconclusive{--verdict:var(--inconclusive)}",
    ".note{--verdict:var(--dim)}",
    ".badge{padding:.1rem .6rem;border:1px solid;border-radius:1rem;color:var(--verdict);"
    "font-size:.8rem;font-weight:600;white-space:nowrap}",
    ".case{margin:.4rem 0;border:1px solid var(--line);border-left:4px solid var(--verdict);"
    "border-radius:6px;background:var(--panel)}",
    ".case>summary{padding:.55rem .9rem;cursor:pointer}.case>summary .badge{float:right}",
    "h2 b{display:inline-block;min-width:4rem;margin:0 .4rem}.body{padding:0 1.1rem 1.1rem}",
    ".finding,.problem{margin:.5rem 0;padding:.6rem .8rem;border:1px solid var(--line);"
    "border-radius:6px}.finding .badge{float:right;margin-left:1rem}",
    ".finding:not(.pass),.problem{border-color:var(--verdict)}",
    "dl{display:grid;grid-template-columns:5.2rem 1fr;gap:.15rem .5rem;margin:.4rem 0 0;"
    "font-size:.9rem}dt{color:var(--dim)}dd{margin:0}",
    /* The three lifelines stand at 5%, 50% and 95% of the chart's width. */
    ".scroll{overflow-x:auto}.chart{min-width:44rem;padding-bottom:.6rem;font-size:.82rem;"
    "--rule:linear-gradient(var(--line),var(--line));background:var(--rule) 5%/2px 100% no-repeat,"
    "var(--rule) 50%/2px 100% no-repeat,var(--rule) 95%/2px 100% no-repeat}",
    ".parties{display:flex;justify-content:space-between}.parties b{width:10%;padding:.3rem 0;"
    "border-radius:5px;background:var(--text);color:var(--panel);text-align:center}",
    ".step{margin:.6rem 0 .2rem;padding:.3rem .7rem;border-radius:5px;background:var(--band)}",
    ".step>b{margin-right:.4rem}.step.unseen{color:var(--dim)}",
    ".arrow{position:relative;width:45%;padding:.3rem .9rem .1rem;border-bottom:1.5px solid}",
    ".arrow::after{content:'';position:absolute;bottom:-5.5px;border:5px solid transparent}",
    ".to-left::after{left:-4px;border-right:9px solid}"
    ".to-right::after{right:-4px;border-left:9px solid}",
    ".apdu{margin-left:5%}.apdu.to-right{padding-top:.15rem;border-bottom:1px dashed;"
    "color:var(--dim);white-space:pre-line}",
    ".nas{margin:.2rem 0 .5rem 50%;padding-bottom:.3rem;color:var(--verdict-of,var(--nas))}",
    ".nas p{margin:0;color:var(--text);white-space:pre-line}.nas code{color:var(--dim)}",
    ".nas .badge{float:right;margin-left:.3rem;font-size:.72rem}",
    ".nas.fail{--verdict-of:var(--fail)}",
};

void print_markup(FILE *out, bytes_t text)
{
    while (text.len > 0) {
        size_t plain = 0;
        while (plain < text.len && text.data[plain] >= ' ' && text.data[plain] <= '~' &&
               !strchr("&<>\"'", text.data[plain]))
            plain++;
        fwrite(text.data, 1, plain, out);
        text = bytes_from(text, plain);
        if (text.len == 0)
            return;

        utf8proc_int32_t point = 0;
        const utf8proc_ssize_t len =
            utf8proc_iterate(text.data, (utf8proc_ssize_t)text.len, &point);
        const bytes_t character = bytes_slice(text, 0, len > 0 ? (size_t)len : 1);
        char buffer[32];
        struct writer w = WRITER_ON(buffer);
        if (point == '\n' || (point >= ' ' && point <= '~'))
            put_format(&w, "&#%d;", point);
        else if (point == 0xFFFE || point == 0xFFFF) /* no characters of XML */
            put_format(&w, "\\u%X", (unsigned)point);
        else
            put_printable(&w, character);
        fputs(writer_text(&w), out);
        text = bytes_from(text, character.len);
    }
}

void print_element(FILE *out, const char *open, const char *text, const char *close)
{
    fputs(open, out);
    print_escaped(out, text);
    fputs(close, out);
}

void page_begin(FILE *out, const char *title, const char *own_style)
{
    fputs("<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n"
          "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
          "<meta http-equiv=\"Content-Security-Policy\" "
          "content=\"default-src 'none'; style-src 'unsafe-inline'\">\n",
          out);
    print_element(out, "<title>", title, "</title>\n<style>\n");
    for (size_t i = 0; i < COUNT_OF(style); i++)
        fprintf(out, "%s\n", style[i]);
    fprintf(out, "%s</style></head>\n<body>\n", own_style);
}

static bool cannot_write(const char *path, struct vusim_error *err)
{
    return environment_failed(err, "%s: cannot write the report: %s", path, strerror(errno));
}

static bool may_replace(const char *path, struct vusim_error *err)
{
    FILE *file = fopen(path, "r+e");
    if (!file)
        return cannot_write(path, err);
    const int first = fgetc(file);
    fclose(file);
    return first == EOF || first == '<' ||
           bad_input(err, "%s: exists and is not a report, so it is not overwritten", path);
}

static bool print_and_close(FILE *out, page_printer *print, const void *context)
{
    if (!out)
        return false;
    print(out, context);
    const bool written = !ferror(out);
    return fclose(out) == 0 && written;
}

bool page_save(const char *path, page_printer *print, const void *context, struct vusim_error *err)
{
    struct stat status;
    const bool exists = stat(path, &status) == 0;
    if (exists && !S_ISREG(status.st_mode))
        return print_and_close(fopen(path, "we"), print, context) || cannot_write(path, err);
    if (exists && !may_replace(path, err))
        return false;

    char resolved[PATH_MAX];
    char draft[PATH_MAX + 32];
    const char *target = exists && realpath(path, resolved) ? resolved : path;
    snprintf(draft, sizeof draft, "%s.%ld.tmp", target, (long)getpid());
    FILE *out = fopen(draft, "wxe");
    if (!out)
        return cannot_write(path, err);
    if (exists)
        fchmod(fileno(out), status.st_mode & ACCESSPERMS);
    if (print_and_close(out, print, context) && rename(draft, target) == 0)
        return true;
    cannot_write(path, err);
    unlink(draft);
    return false;
}
