using System;
using System.Collections.Generic;

namespace Tickwarden
{
    /// <summary>What a wire hands on, in the order in which it came.</summary>
    internal interface IWireHandler
    {
        void OnGreeting(JsonObject terms);

        /// <summary>A reply comes here before it goes to its request.</summary>
        void OnEnvelope(JsonObject envelope);

        void OnSnapshot(FrameType type, ByteReader body, double now);

        /// <summary>The wire has closed itself. It does not call this for Close.</summary>
        void OnLost(Disconnection why);
    }

    /// <summary>One connection, from its hello to its end: frames, replies by ref, and silence.</summary>
    internal sealed class Wire
    {
        private const int MaxWaitingRequests = 10000;

        private readonly IConnection _connection;
        private readonly IWireHandler _handler;
        private readonly Dispatcher _dispatcher;
        private readonly ClientStats _stats;
        private readonly int _timeout;
        private readonly FrameSplitter _splitter = new FrameSplitter();
        private readonly Dictionary<long, Waiting> _waiting = new Dictionary<long, Waiting>();
        private Pulse _pulse;
        private long _lastRef;
        private bool _isClosed;

        public Wire(
            IConnection connection, IWireHandler handler, Dispatcher dispatcher, ClientStats stats, int timeout)
        {
            _connection = connection;
            _handler = handler;
            _dispatcher = dispatcher;
            _stats = stats;
            _timeout = timeout;
            Write(Frames.Hello());
        }

        public void Request(string name, string arg, Action<string> succeeded, Action<TickwardenException> failed)
        {
            if (_waiting.Count == MaxWaitingRequests) throw new TickwardenException("too_many_calls");
            Write(Frames.Request(name, arg, ++_lastRef));
            _waiting[_lastRef] = new Waiting { Succeeded = succeeded, Failed = failed };
        }

        public void Write(byte[] frame) => Write(frame, frame.Length);

        /// <summary>Throws for a frame over which the server would end the session.</summary>
        public void Write(byte[] frame, int count)
        {
            if (count > Frames.MaxOutgoingBytes)
            {
                throw new TickwardenException("too_large", "The server takes 256 KiB at a time");
            }
            _stats.BytesOut += count;
            _connection.Send(frame, count);
        }

        public void Poll(double now)
        {
            // Read first, so that all that came before the end, such as its reason, is handled.
            var ending = _connection.Ending;
            try
            {
                ReadFrames(now);
            }
            catch (FormatException error)
            {
                // Callbacks' throws never get this far. A new connection starts from a full snapshot.
                ending = new Disconnection("protocol_error", true, error.Message);
            }
            if (_isClosed) return;
            if (ending != null) Lose(ending);
            else if (_connection.SilentFor > _timeout) Lose(new Disconnection("timeout", true));
            else
            {
                var ping = _pulse?.DuePing(now);
                if (ping != null) Write(ping);
            }
        }

        public void Close(Disconnection why)
        {
            if (_isClosed) return;
            _isClosed = true;
            _connection.Dispose();
            foreach (var waiting in _waiting.Values)
            {
                _dispatcher.Post(() => waiting.Failed(new TickwardenException("connection_lost", why.ToString())));
            }
            _waiting.Clear();
        }

        private void Lose(Disconnection why)
        {
            Close(why);
            _handler.OnLost(why);
        }

        private void ReadFrames(double now)
        {
            for (var more = true; more && !_isClosed;)
            {
                _stats.BytesIn += _splitter.Fill(_connection, out more);
                while (!_isClosed)
                {
                    var body = _splitter.Next(out var type);
                    if (body == null) break;
                    OnFrame(type, body, now);
                }
            }
        }

        private void OnFrame(FrameType type, ByteReader body, double now)
        {
            if (_pulse == null) OnGreeting(JsonObject.Parse(body.Rest()));
            else if (type == FrameType.Full || type == FrameType.Delta) _handler.OnSnapshot(type, body, now);
            else if (type != FrameType.Text) throw new FormatException("Unknown frame type");
            else if (!_pulse.TakeReply(body, now)) OnEnvelope(JsonObject.Parse(body.Rest()));
        }

        private void OnGreeting(JsonObject reply)
        {
            if (reply.Text("result") != "ok")
            {
                Lose(new Disconnection(reply.Text("args") ?? "protocol_error", false, reply.Text("detail")));
                return;
            }
            var terms = JsonObject.Parse(reply.Text("args"));
            if (!(terms.Number("time_step") > 0)) throw new FormatException("The greeting has no time step");
            _pulse = new Pulse(_connection, _timeout, _stats);
            _handler.OnGreeting(terms);
        }

        private void OnEnvelope(JsonObject envelope)
        {
            var isOk = envelope.Text("result") == "ok";
            var args = envelope.Text("args");
            if (isOk && envelope.Text("request") == "close" && !envelope.ContainsKey("ref"))
            {
                var why = JsonObject.Parse(args);
                Lose(new Disconnection(why.Text("reason"), why.Flag("retryable"), why.Text("message")));
                return;
            }
            if (envelope.Text("request") == "ping") _pulse.Abandon();
            _handler.OnEnvelope(envelope);

            var reference = envelope.Integer("ref");
            if (!_waiting.TryGetValue(reference, out var waiting)) return;
            _waiting.Remove(reference);
            if (isOk) waiting.Succeeded(args);
            else waiting.Failed(new TickwardenException(args ?? "server_error", envelope.Text("detail")));
        }

        private sealed class Waiting
        {
            public Action<string> Succeeded;
            public Action<TickwardenException> Failed;
        }
    }
}
