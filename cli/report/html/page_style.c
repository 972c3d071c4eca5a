#include "report/html/page_style.h"

static const char page[] =
    ":root{color-scheme:light dark;--line:#8886;--panel:#8881;--dim:#6b6b6b;--ink:#fff;\n"
    "--red:#c62828;--amber:#a15c00;--green:#2e7d32;--blue:#1565c0}\n"
    "@media(prefers-color-scheme:dark){:root{--dim:#a3a3a3;--ink:#000;\n"
    "--red:#ff7b72;--amber:#f0b040;--green:#6fcf7a;--blue:#79b8ff}}\n"
    ".breaks,.failed{--tone:var(--red)}.risky{--tone:var(--amber)}.note{--tone:var(--blue)}\n"
    ".cosmetic,.unknown,.cancelled{--tone:var(--dim)}.succeeded{--tone:var(--green)}\n"
    ".clean{--tone:currentColor}\n"
    "body{font:15px/1.45 system-ui,sans-serif;max-width:84rem;margin:1.5rem auto;padding:0 1rem}\n"
    "a{color:var(--blue)}\n"
    "h1{font-size:1.5rem;line-height:1.25;margin:0;padding-left:.7rem;\n"
    "border-left:6px solid var(--tone)}\n"
    "h2{font-size:1.15rem;margin:1.8rem 0 .5rem}h3,h4{font-size:1rem;margin:0 0 .3rem}\n"
    "h3,td,p,dd{overflow-wrap:anywhere}p{margin:.4rem 0}\n"
    "table{border-collapse:collapse}\n"
    "th,td{padding:.25rem .9rem .25rem 0;text-align:left;vertical-align:top}\n"
    "th{border-bottom:1px solid var(--line)}.count{text-align:right}\n"
    ".count,.tight{white-space:nowrap}.wide{overflow-x:auto}\n"
    ".calls{width:100%;font-size:.9rem}.calls td{border-bottom:1px solid var(--line)}\n"
    ".calls td:nth-child(3){width:27%}.calls td:nth-child(5){width:36%}.calls "
    "small{display:block}\n"
    ".badge,.label b{background:var(--tone);color:var(--ink);border-radius:3px;padding:0 .35rem;\n"
    "font-size:.8rem;font-weight:600;white-space:nowrap}\n"
    ".omitted,.opened p,.clock,small,#totals{color:var(--dim);font-size:.85rem}\n"
    ".call,.rule{border:1px solid var(--line);border-radius:6px;padding:.8rem;margin:1rem 0}\n"
    ":target{outline:2px solid var(--blue)}\n";

static const char ladders[] =
    ".ladder{--clock:4.6rem}.row{max-width:calc(var(--clock) + var(--lanes)*20rem)}\n"
    ".row{display:flex;list-style:none}.row::-webkit-details-marker{display:none}\n"
    "div.row{position:sticky;top:0;z-index:1;background:Canvas;padding-top:.4rem}\n"
    ".clock{flex:0 0 var(--clock);align-self:end;white-space:nowrap;font-size:.75rem}\n"
    ".hosts{flex:1;min-width:0;display:flex;font-weight:600;font-size:.75rem;line-height:1.2}\n"
    ".hosts>span{flex:1 1 0;container-type:inline-size;margin:0 1px;padding:.25rem 0;\n"
    "display:flex;justify-content:center;align-items:end;text-align:center;\n"
    "background:var(--panel);border-radius:4px}\n"
    ".hosts small{display:block;font-size:1em;font-weight:400;white-space:nowrap}\n"
    /* A heading that is too wide for its lane stands on end. */
    "@container(max-width:6.6rem){.hosts span span{font-size:.68rem}}\n"
    "@container(max-width:5.9rem){.v4{writing-mode:vertical-rl;rotate:180deg;text-align:left;\n"
    "line-height:1;height:max-content}}\n"
    "@container(max-width:3.6rem){.hosts span span{writing-mode:vertical-rl;rotate:180deg;\n"
    "text-align:left;line-height:1;height:max-content;max-height:12rem}}\n"
    "@container(max-width:2.2rem){.hosts small{display:inline}.hosts span span{max-height:none}}\n"
    "summary{cursor:pointer}.row:hover>.lanes,[open]>.row>.lanes{background-color:var(--panel)}\n"
    ".lanes{flex:1;container-type:inline-size;padding:.3rem 0 .4rem;color:var(--tone);\n"
    "--lane:calc(100cqw/var(--lanes));--start:calc((var(--from) + .5)*var(--lane));\n"
    "background-image:linear-gradient(90deg,transparent calc(50% - 1px),var(--line) 0,\n"
    "var(--line) calc(50% + 1px),transparent 0);background-size:calc(100%/var(--lanes)) 100%}\n"
    /* A label is centred over its arrow, however short that is, but stays within the ladder. */
    ".label{display:block;width:fit-content;padding:0 .25rem;margin-bottom:2px;font-size:.82rem;\n"
    "line-height:1.25;overflow-wrap:anywhere;background:Canvas;border-radius:3px;translate:\n"
    "clamp(0px,var(--start) + var(--span)*var(--lane)/2 - 50%,100cqw - 100%)}\n"
    ".label small,.label b{font-size:.7rem}.label i{font-style:normal;font-weight:700}\n"
    ".arrow{display:block;position:relative;border-bottom:2px solid;margin-left:var(--start);\n"
    "width:calc(var(--span)*var(--lane))}\n"
    ".arrow.self{width:min(2rem,.4*var(--lane));height:.4rem;border:2px solid;border-left:0}\n"
    ".arrow::after{content:'';position:absolute;bottom:-6px;border:5px solid transparent}\n"
    ".right::after{right:-5px;border-left:9px solid}\n"
    ".left::after,.self::after{left:-5px;border-right:9px solid}\n"
    ".opened{margin-bottom:.8rem}.aside{float:right;margin-left:1rem}\n";

static const char messages[] =
    "pre{font-size:.8rem;margin:.4rem 0;padding:.5rem .7rem;background:var(--panel);\n"
    "overflow-x:auto}\n"
    "pre.finding{border-left:3px solid var(--tone)}\n"
    "pre.finding>span{white-space:pre-wrap;overflow-wrap:anywhere}\n"
    "pre.finding>span:first-of-type{font-weight:600}\n"
    "pre.message,.rule pre{white-space:pre-wrap;overflow-wrap:anywhere}\n"
    "mark{background:var(--tone);color:var(--ink);outline:1px solid var(--tone)}\n";

static const char narrow_window[] =
    "@media(max-width:44rem){body{padding:0 .5rem}h1{font-size:1.2rem}.call{padding:.5rem}\n"
    ".ladder{--clock:3.7rem}.clock{font-size:.68rem}\n"
    ".calls tr{display:block;padding:.4rem 0;border-bottom:1px solid var(--line)}\n"
    ".calls th{display:none}.calls td{display:block;padding:0;border:0}\n"
    ".calls td:nth-child(n){width:auto}.calls td:nth-child(-n+2){display:inline-block;\n"
    "margin-right:.5rem}}\n";

void put_page_style(FILE *out) {
    fprintf(out, "<style>\n%s%s%s%s</style>", page, ladders, messages, narrow_window);
}
