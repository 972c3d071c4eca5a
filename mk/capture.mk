# Packet captures in the sipcheck program.

PACKAGES_all += libpcap-dev
CLI_LDLIBS += -lpcap
