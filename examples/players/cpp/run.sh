#!/bin/sh
exec ./player
