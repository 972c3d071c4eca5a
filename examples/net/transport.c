#include "transport.h"

#include "websocket.h"

#include <errno.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    MAX_CONNECTIONS = 256,
    MAX_IDLE_SECONDS = 300,
    MAX_BURST = 64, /* Datagrams for each poll. */
    MAX_PIECES = 64
};

static struct {
    int udp, tcp, websocket;
    const char *origin;
    message_handler handler;
    void *context;
    connection *connections[MAX_CONNECTIONS];
    size_t connection_count;
    sipcheck_slot slots[SIPCHECK_DEFAULT_MAX_HEADERS]; /* One message is read at a time. */
} net;

static int open_socket(const peer *local, int type) {
    const int on = 1;
    const int buffer_size = 4 * 1024 * 1024;
    const int fd = socket(local->address.any.sa_family, type | SOCK_NONBLOCK, 0);
    if (fd < 0) {
        return -1;
    }
    setsockopt(fd, SOL_SOCKET, type == SOCK_STREAM ? SO_REUSEADDR : SO_RCVBUF,
               type == SOCK_STREAM ? &on : &buffer_size, sizeof on);
    if (bind(fd, &local->address.any, peer_address_size(local)) != 0 ||
        (type == SOCK_STREAM && listen(fd, SOMAXCONN) != 0)) {
        close(fd);
        return -1;
    }
    return fd;
}

bool transport_listen(const peer *local, message_handler handler, void *context) {
    net.handler = handler;
    net.context = context;
    net.websocket = -1;
    return (net.udp = open_socket(local, SOCK_DGRAM)) >= 0 &&
           (net.tcp = open_socket(local, SOCK_STREAM)) >= 0;
}

bool transport_listen_websocket(const peer *local, const char *origin) {
    net.origin = origin;
    return (net.websocket = open_socket(local, SOCK_STREAM)) >= 0;
}

/* Takes over `fd`. */
static connection *add_connection(int fd, const peer *remote) {
    connection *added = net.connection_count < MAX_CONNECTIONS ? calloc(1, sizeof *added) : NULL;
    if (added == NULL) {
        close(fd);
        return NULL;
    }
    const int on = 1;
    setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
    sipcheck_options options = SIPCHECK_OPTIONS_INIT;
    options.max_size = sizeof added->input;
    sipcheck_stream_init(&added->stream, &options);
    added->socket = fd;
    added->remote = *remote;
    added->last_frame = time(NULL);
    return net.connections[net.connection_count++] = added;
}

static connection *find_connection(const peer *remote) {
    for (size_t i = 0; i < net.connection_count; i++) {
        connection *const each = net.connections[i];
        if (!each->is_broken && each->remote.protocol == remote->protocol &&
            peer_same_address(&each->remote, remote)) {
            return each;
        }
    }
    return NULL;
}

static connection *connect_to(const peer *remote) {
    const int fd = socket(remote->address.any.sa_family, SOCK_STREAM | SOCK_NONBLOCK, 0);
    if (fd >= 0 && connect(fd, &remote->address.any, peer_address_size(remote)) != 0 &&
        errno != EINPROGRESS) {
        close(fd);
        return NULL;
    }
    return fd >= 0 ? add_connection(fd, remote) : NULL;
}

bool transport_is_connected(const peer *remote) {
    return find_connection(remote) != NULL;
}

/* The kernel gathers the pieces: the message is never copied here. */
static bool send_datagram(peer remote, const sipcheck_edits *edits) {
    struct iovec pieces[MAX_PIECES];
    size_t count;
    if (sipcheck_edit_write_iovec(edits, pieces, MAX_PIECES, &count) != SIPCHECK_OK) {
        return false;
    }
    const struct msghdr datagram = {.msg_name = &remote.address,
                                    .msg_namelen = peer_address_size(&remote),
                                    .msg_iov = pieces,
                                    .msg_iovlen = count};
    return sendmsg(net.udp, &datagram, 0) >= 0;
}

bool transport_send(const peer *remote, sipcheck_edits *edits) {
    if (remote->protocol == PROTOCOL_UDP) {
        return send_datagram(*remote, edits);
    }
    connection *to = find_connection(remote);
    if (remote->protocol == PROTOCOL_WS) {
        return to != NULL && websocket_queue(to, edits); /* A browser cannot be connected to. */
    }
    size_t size;
    if ((to == NULL && (to = connect_to(remote)) == NULL) ||
        sipcheck_edit_ensure_length(edits) != SIPCHECK_OK ||
        sipcheck_edit_write(edits, to->output + to->queued, sizeof to->output - to->queued,
                            &size) != SIPCHECK_OK) {
        return false;
    }
    to->queued += size;
    return true;
}

static bool read_datagram(void) {
    static char data[MAX_MESSAGE_SIZE];
    peer source = {.protocol = PROTOCOL_UDP};
    socklen_t source_size = sizeof source.address;
    const ssize_t size = recvfrom(net.udp, data, sizeof data, 0, &source.address.any, &source_size);
    if (size > 0) {
        sipcheck_message message;
        sipcheck_parse(&message, net.slots, SIPCHECK_DEFAULT_MAX_HEADERS, data, (size_t)size, NULL);
        net.handler(net.context, &message, &source);
    }
    return size >= 0;
}

static void read_frames(connection *from) {
    size_t done = 0;
    while (!from->is_broken) {
        sipcheck_stream_frame frame;
        sipcheck_message message;
        const sipcheck_result result =
            sipcheck_stream_next(&from->stream, &message, net.slots, SIPCHECK_DEFAULT_MAX_HEADERS,
                                 from->input + done, from->received - done, &frame);
        if (result == SIPCHECK_NEED_MORE) {
            break;
        }
        if (frame.type == SIPCHECK_STREAM_FRAME_MESSAGE) {
            net.handler(net.context, &message, &from->remote);
        } else if (frame.type == SIPCHECK_STREAM_FRAME_PING &&
                   from->queued + 2 <= sizeof from->output) {
            from->output[from->queued++] = '\r';
            from->output[from->queued++] = '\n';
        }
        from->is_broken = result != SIPCHECK_OK;
        from->last_frame = time(NULL);
        done += frame.size;
    }
    from->received = from->is_broken ? 0 : from->received - done;
    if (done > 0) {
        memmove(from->input, from->input + done, from->received);
    }
}

/* These two return whether the connection is still open. */
static bool receive(connection *from) {
    const ssize_t size = recv(from->socket, from->input + from->received,
                              sizeof from->input - from->received, MSG_DONTWAIT);
    if (size > 0) {
        from->received += (size_t)size;
        if (from->remote.protocol == PROTOCOL_WS) {
            websocket_read(from, net.origin, net.handler, net.context);
        } else {
            read_frames(from);
        }
    }
    return size > 0 || (size < 0 && errno == EAGAIN);
}

static bool flush(connection *to) {
    if (to->queued > 0) {
        const ssize_t size = send(to->socket, to->output, to->queued, MSG_DONTWAIT | MSG_NOSIGNAL);
        if (size < 0) {
            return errno == EAGAIN;
        }
        to->queued -= (size_t)size;
        memmove(to->output, to->output + size, to->queued);
    }
    if (to->is_broken && to->queued == 0) {
        shutdown(to->socket, SHUT_WR);
    }
    return true;
}

static void accept_connection(int listener, protocol carried) {
    peer remote = {.protocol = carried};
    socklen_t size = sizeof remote.address;
    const int fd = accept(listener, &remote.address.any, &size);
    if (fd >= 0) {
        add_connection(fd, &remote);
    }
}

/* Waits up to a second, and handles what has arrived. */
static void poll_once(void) {
    struct pollfd waits[MAX_CONNECTIONS + 3];
    const size_t count = net.connection_count;
    for (size_t i = 0; i < count; i++) {
        const connection *const each = net.connections[i];
        waits[i] = (struct pollfd){each->socket, each->queued > 0 ? POLLIN | POLLOUT : POLLIN, 0};
    }
    waits[count] = (struct pollfd){net.udp, POLLIN, 0};
    waits[count + 1] = (struct pollfd){net.tcp, POLLIN, 0};
    waits[count + 2] = (struct pollfd){net.websocket, POLLIN, 0};
    if (poll(waits, count + 3, 1000) < 0) {
        return;
    }
    /* Backwards, so that the connection that fills a gap has had its turn, or is new. */
    for (size_t i = count; i-- > 0;) {
        connection *const each = net.connections[i];
        const bool is_open = (waits[i].revents & ~POLLOUT) == 0 || receive(each);
        if (!flush(each) || !is_open || time(NULL) - each->last_frame > MAX_IDLE_SECONDS) {
            net.connections[i] = net.connections[--net.connection_count];
            close(each->socket);
            sipcheck_websocket_free(each->websocket);
            free(each);
        }
    }
    for (int i = 0; waits[count].revents != 0 && i < MAX_BURST && read_datagram(); i++) {
    }
    if (waits[count + 1].revents != 0) {
        accept_connection(net.tcp, PROTOCOL_TCP);
    }
    if (waits[count + 2].revents != 0) {
        accept_connection(net.websocket, PROTOCOL_WS);
    }
}

static volatile sig_atomic_t is_stopping;

static void stop(int signal_number) {
    (void)signal_number;
    is_stopping = 1;
}

void transport_run(const char *program, const peer *local) {
    char host[PEER_HOST_SIZE];
    signal(SIGINT, stop);
    signal(SIGTERM, stop);
    fprintf(stderr, "%s: listening on %s:%u\n", program, peer_host(local, host), peer_port(local));
    while (!is_stopping) {
        poll_once();
    }
}
