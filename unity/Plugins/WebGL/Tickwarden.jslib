// The browser's half of BrowserTransport.cs, with the contract of IConnection.cs. It is ES5, which
// is all that Unity 2021.3 takes here. C# polls it, and it never calls C#.
var TickwardenLibrary = {
  $Tickwarden: {
    // How a connection ends, besides with a WebSocket close code.
    FELL_BEHIND: 1,
    REFUSED: 2,
    STALLED: 3,
    MAX_UNSENT_BYTES: 4194304,

    lastId: 0,
    connections: {},

    // A copy, because the heap is written over, and replaced when it grows.
    copy: function (pointer, count) {
      return HEAPU8.slice(pointer >>> 0, (pointer >>> 0) + count);
    },

    end: function (connection, ending) {
      connection.ending = connection.ending || ending;
    },

    send: function (connection, bytes) {
      var socket = connection.socket;
      if (!socket || socket.readyState > WebSocket.OPEN) return;
      connection.sentAt = Date.now();
      if (connection.earlyBytes + socket.bufferedAmount + bytes.length > Tickwarden.MAX_UNSENT_BYTES) {
        Tickwarden.end(connection, Tickwarden.STALLED);
        socket.close();
      } else if (socket.readyState === WebSocket.OPEN) {
        socket.send(bytes);
      } else {
        connection.early.push(bytes);
        connection.earlyBytes += bytes.length;
      }
    },

    onOpen: function (connection) {
      connection.earlyBytes = 0;
      connection.early.splice(0).forEach(function (bytes) {
        Tickwarden.send(connection, bytes);
      });
    },

    // A hidden tab runs no frames and hardly any timers, but its messages still come, and the
    // server sends one to a client that has been silent. So messages drive the heartbeat.
    onMessage: function (connection, data) {
      connection.heardAt = Date.now();
      if (connection.keepAlive && Math.abs(Date.now() - connection.sentAt) >= connection.interval) {
        Tickwarden.send(connection, connection.keepAlive);
      }
      if (connection.ending) return;
      var bytes = typeof data === 'string' ? new TextEncoder().encode(data) : new Uint8Array(data);
      Tickwarden.keep(connection, bytes);
    },

    // In one buffer, since an object for each small message would weigh more than its bytes.
    keep: function (connection, bytes) {
      var unread = connection.buffer.subarray(connection.start, connection.end);
      var needed = unread.length + bytes.length;
      if (needed > connection.maxUnreadBytes) {
        Tickwarden.end(connection, Tickwarden.FELL_BEHIND);
        return;
      }
      if (connection.start + needed > connection.buffer.length) {
        if (needed > connection.buffer.length) {
          connection.buffer = new Uint8Array(Math.min(2 * needed, connection.maxUnreadBytes));
        }
        connection.buffer.set(unread);
        connection.start = 0;
      }
      connection.buffer.set(bytes, connection.start + unread.length);
      connection.end = connection.start + needed;
    }
  },

  TickwardenOpen: function (url, maxUnreadBytes) {
    var connection = {
      socket: null,
      ending: 0,
      early: [],
      earlyBytes: 0,
      buffer: new Uint8Array(0),
      start: 0,
      end: 0,
      maxUnreadBytes: maxUnreadBytes,
      heardAt: Date.now(),
      sentAt: Date.now(),
      keepAlive: null,
      interval: 0
    };
    var id = ++Tickwarden.lastId;
    Tickwarden.connections[id] = connection;
    try {
      connection.socket = new WebSocket(UTF8ToString(url));
    } catch (error) {
      console.error(error);
      Tickwarden.end(connection, Tickwarden.REFUSED);
      return id;
    }
    connection.socket.binaryType = 'arraybuffer';
    connection.socket.onopen = function () {
      Tickwarden.onOpen(connection);
    };
    connection.socket.onmessage = function (event) {
      Tickwarden.onMessage(connection, event.data);
    };
    connection.socket.onclose = function (event) {
      Tickwarden.end(connection, event.code);
    };
    return id;
  },

  TickwardenEnding: function (id) {
    return Tickwarden.connections[id].ending;
  },

  TickwardenSilentFor: function (id) {
    return Math.abs(Date.now() - Tickwarden.connections[id].heardAt);
  },

  TickwardenSend: function (id, bytes, count) {
    Tickwarden.send(Tickwarden.connections[id], Tickwarden.copy(bytes, count));
  },

  TickwardenReceive: function (id, buffer, offset, count) {
    var connection = Tickwarden.connections[id];
    var taken = Math.min(count, connection.end - connection.start);
    if (taken === 0) return 0;
    var bytes = connection.buffer.subarray(connection.start, connection.start + taken);
    HEAPU8.set(bytes, (buffer >>> 0) + offset);
    connection.start += taken;
    return taken;
  },

  TickwardenKeepAlive: function (id, frame, count, interval) {
    var connection = Tickwarden.connections[id];
    connection.keepAlive = Tickwarden.copy(frame, count);
    connection.interval = interval;
  },

  TickwardenClose: function (id) {
    var socket = Tickwarden.connections[id].socket;
    delete Tickwarden.connections[id];
    if (!socket) return;
    socket.onopen = socket.onmessage = socket.onclose = null;
    socket.close();
  }
};

autoAddDeps(TickwardenLibrary, '$Tickwarden');
mergeInto(LibraryManager.library, TickwardenLibrary);
