#!/bin/sh
exec python3 referee.py
