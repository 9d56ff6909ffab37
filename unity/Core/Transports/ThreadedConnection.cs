#if !UNITY_WEBGL || UNITY_EDITOR
using System;
using System.Threading;

namespace Tickwarden
{
    /// <summary>Serves a pipe with a reading and a writing thread, neither of which runs a game's code.</summary>
    internal sealed class ThreadedConnection : IConnection
    {
        private const int MaxUnsentBytes = 4 * 1024 * 1024;
        private const int ChunkBytes = 16 * 1024;

        /// <summary>How many milliseconds Dispose waits for the last bytes, such as a logout, to leave.</summary>
        private const int Linger = 100;

        private readonly IPipe _pipe;
        private readonly Thread _writer;
        private readonly object _gate = new object();

        // The gate guards all of these.
        private readonly ByteQueue _unread;
        private readonly ByteQueue _unsent = new ByteQueue(MaxUnsentBytes);
        private Disconnection _ending;
        private DateTime _heardAt = DateTime.UtcNow;
        private byte[] _keepAlive;
        private int _keepAliveInterval = Timeout.Infinite;
        private bool _isOpen;
        private bool _isClosing;

        public ThreadedConnection(IPipe pipe, int maxUnreadBytes)
        {
            _pipe = pipe;
            _unread = new ByteQueue(maxUnreadBytes);
            _writer = Start("Tickwarden writer", OpenAndWrite);
        }

        public Disconnection Ending
        {
            get { lock (_gate) return _ending; }
        }

        // By the wall clock, which runs while a device sleeps, but can be set back.
        public double SilentFor
        {
            get { lock (_gate) return Math.Abs((DateTime.UtcNow - _heardAt).TotalMilliseconds); }
        }

        public void Send(byte[] bytes, int count)
        {
            lock (_gate)
            {
                if (!_unsent.TryAdd(bytes, count)) End("The network does not take what is sent");
                Monitor.Pulse(_gate);
            }
        }

        public int Receive(byte[] buffer, int offset, int count)
        {
            lock (_gate) return _unread.Take(buffer, offset, count);
        }

        public void KeepAlive(byte[] frame, int interval)
        {
            lock (_gate)
            {
                _keepAlive = frame;
                _keepAliveInterval = interval;
                Monitor.Pulse(_gate);
            }
        }

        public void Dispose()
        {
            bool wasOpen;
            lock (_gate)
            {
                wasOpen = _isOpen;
                End("Closed by the client");
            }
            if (wasOpen) _writer.Join(Linger);
            _pipe.Dispose();
        }

        private Thread Start(string name, Action work)
        {
            var thread = new Thread(() => Run(work)) { Name = name, IsBackground = true };
            thread.Start();
            return thread;
        }

        private void Run(Action work)
        {
            try
            {
                work();
            }
            catch (Exception error)
            {
                lock (_gate) End(error.GetBaseException().Message);
            }
        }

        private void OpenAndWrite()
        {
            _pipe.Open();
            lock (_gate) _isOpen = true;
            Start("Tickwarden reader", Read);
            var chunk = new byte[ChunkBytes];
            for (int count; (count = WaitForUnsent(chunk)) > 0;) _pipe.Write(chunk, count);
        }

        /// <summary>Returns 0 once the connection is closing and all has been sent.</summary>
        private int WaitForUnsent(byte[] chunk)
        {
            lock (_gate)
            {
                while (_unsent.Count == 0 && !_isClosing)
                {
                    var wasIdle = !Monitor.Wait(_gate, _keepAliveInterval);
                    if (wasIdle) _unsent.TryAdd(_keepAlive, _keepAlive.Length);
                }
                return _unsent.Take(chunk, 0, chunk.Length);
            }
        }

        private void Read()
        {
            var chunk = new byte[ChunkBytes];
            for (int count; (count = _pipe.Read(chunk)) > 0;)
            {
                lock (_gate)
                {
                    _heardAt = DateTime.UtcNow;
                    if (_ending == null && !_unread.TryAdd(chunk, count)) _ending = Disconnection.FellBehind();
                }
            }
            lock (_gate) End("The server closed the connection");
        }

        /// <summary>Call with the gate held.</summary>
        private void End(string message)
        {
            _ending = _ending ?? Disconnection.Lost(message);
            _isClosing = true;
            Monitor.Pulse(_gate);
        }
    }
}
#endif
