# The same antenna with short waits, for trying the daemon by hand. Not fit for launch.
version: 1
name: Quick trial
holdS: 10
coolS: 3
settleS: 2
