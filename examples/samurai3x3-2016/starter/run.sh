#!/bin/sh
exec python3 player.py
