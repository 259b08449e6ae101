#!/bin/sh
exec g++ -std=c++17 -O2 -Wall -Wextra -o player player.cpp
