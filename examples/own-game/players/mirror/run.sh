#!/bin/sh
# Bids just what each prize is worth.
while read -r word prize; do
    if [ "$word" = prize ]; then
        echo "$prize"
    fi
done
