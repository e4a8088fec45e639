# shellcheck shell=bash
# Helpers for set-up steps that show progress, run once, and survive interruption.

say() { printf 'with-ros: %s\n' "$*" >&2; }

die() {
    say "$@"
    exit 2
}

# need COMMAND REMEDY
need() { command -v "$1" >/dev/null || die "$1 is missing: $2"; }

# prepend VARIABLE FOLDER: puts FOLDER first in a search path, once.
prepend() {
    local rest=":${!1:-}:"
    rest=${rest//":$2:"/:}
    rest=${rest#:}
    rest=${rest%:}
    export "$1=$2${rest:+:$rest}"
}

is_current() { [[ -f $1 && $(<"$1") == "$2" ]]; }

# ensure STAMP_FILE STAMP STEP: runs STEP unless it has run to its end for STAMP.
# A second caller waits for the first, and then finds nothing left to do.
ensure() {
    local file=$1 stamp=$2 step=$3
    is_current "$file" "$stamp" && return
    need flock "install util-linux"
    mkdir -p "${file%/*}"
    {
        flock -n 9 || {
            say "waiting for another set-up in ${file%/*}"
            flock 9
        }
        if ! is_current "$file" "$stamp"; then
            rm -f "$file"
            "$step"
            printf '%s' "$stamp" >"$file"
        fi
    } 9>"${file%/*}/lock"
}

# Shows the newest line of its input: in place on a terminal, otherwise every ten seconds.
show_progress() {
    local line start=$SECONDS shown=$SECONDS
    while IFS= read -r line; do
        if [[ -t 2 ]]; then
            printf '\r\033[K  %3d s  %.68s' $((SECONDS - start)) "$line" >&2
        elif ((SECONDS - shown >= 10)); then
            printf '  %3d s  %.100s\n' $((SECONDS - start)) "$line" >&2
            shown=$SECONDS
        fi
    done
    if [[ -t 2 ]]; then printf '\r\033[K' >&2; fi
}

# logged LOG COMMAND...: keeps the output in LOG, and shows its end if COMMAND fails.
logged() {
    local log=$1 status=0
    shift
    "$@" </dev/null 2>&1 | tee "$log" | show_progress || status=$?
    if ((status != 0)); then
        tail -n 60 "$log" >&2
        say "that step failed; all of its output is in $log"
    fi
    return "$status"
}
