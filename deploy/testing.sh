# shellcheck shell=bash
# What the test-* scripts share.

fail() {
    echo "FAILED: $*" >&2
    exit 1
}

# Takes what is awaited, and a command that succeeds once it has come.
wait_for() {
    local what=$1 deadline=$((SECONDS + 600))
    shift
    until "$@"; do
        ((SECONDS < deadline)) || fail "waited in vain for $what"
        sleep 0.2
    done
}

# Writes a tournament into the folder $1: 24 entrants, one of which needs a build, in $2 sections.
# The limits are so long that a busy host changes no result.
write_tournament() {
    local players=(random greedy hunter) number
    cp -r examples/players/cpp "$1/cpp"
    {
        printf '%s\n' 'name = "trial"' 'game = "samurai3x3-2015"' 'seed = 4' \
            '[format]' 'kind = "sections"' "sections = $2" \
            '[rules]' 'turn_ms = 60000' 'ack_ms = 60000' \
            '[[entrant]]' 'name = "starter"' 'program = "cpp"'
        for number in {1..23}; do
            printf '%s\n' '[[entrant]]' "name = \"house-$number\"" \
                "program = \"house:${players[number % 3]}\""
        done
    } >"$1/trial.toml"
}

# Reads standings as JSON, and prints the digest if all entrants played $1 games without a fault.
clean_digest() {
    jq -er --argjson games "$1" '
        select(.finished and all(.standings[]; .games == $games and .disqualifications == 0))
        | .digest' || fail "the tournament is unfinished, or has disqualifications"
}
