using System;

namespace Tickwarden
{
    /// <summary>A connection that comes back: one wire after another, each resuming the session.</summary>
    internal sealed class Link : IWireHandler
    {
        private const double FirstBackoff = 200;
        private const double MaxBackoff = 5000;

        private readonly ClientOptions _options;
        private readonly Dispatcher _dispatcher;
        private readonly ClientEvents _events;
        private readonly Session _session;
        private readonly Random _random = new Random(Guid.NewGuid().GetHashCode());
        private ITransport _transport;
        private Wire _wire;
        private Pending<bool> _opening;
        private double _sessionLife;

        // While it is reconnecting.
        private Disconnection _loss;
        private int _attempts;
        private double _retryAt;
        private double _giveUpAt;

        public Link(ClientOptions options, Dispatcher dispatcher, ClientEvents events, Session session)
        {
            _options = options;
            _dispatcher = dispatcher;
            _events = events;
            _session = session;
        }

        public ConnectionState State { get; private set; }

        public ClientStats Stats { get; } = new ClientStats();

        public double TimeStep { get; private set; }

        /// <summary>Throws unless the state is Connected.</summary>
        public Wire Wire => State == ConnectionState.Connected ? _wire : throw new TickwardenException("not_connected");

        /// <summary>The first connection is not retried: a wrong address should fail at once.</summary>
        public Pending<bool> Open(ITransport transport)
        {
            if (State != ConnectionState.Disconnected) throw new InvalidOperationException("Disconnect first");
            _transport = transport;
            State = ConnectionState.Connecting;
            var opening = _opening = new Pending<bool>(_dispatcher, "Connect");
            // In its turn, so that the last session has been cleared away before this one begins.
            _dispatcher.Post(() =>
            {
                if (_opening == opening) Dial();
            });
            return opening;
        }

        public void Poll(double now)
        {
            if (State == ConnectionState.Reconnecting && _wire == null && now >= _retryAt) Dial();
            _wire?.Poll(now);
        }

        public void Close(Disconnection why)
        {
            if (State == ConnectionState.Disconnected) return;
            State = ConnectionState.Disconnected;
            HangUp(why);
            var opening = _opening;
            _opening = null;
            _dispatcher.Post(() =>
            {
                _options.Log.Info($"Disconnected ({why})");
                _session.End();
                opening?.Fail(new TickwardenException("connection_failed", why.ToString()));
                _events.Disconnected.Raise(why);
            });
        }

        void IWireHandler.OnGreeting(JsonObject terms)
        {
            TimeStep = terms.Number("time_step");
            // The server's grace starts only when it notices the loss, which may take its whole timeout.
            _sessionLife = terms.Number("resume_grace") + terms.Number("heartbeat_timeout");
            if (State == ConnectionState.Connecting) OnOpened();
            else if (_session.Resumption == null) OnResumed();
            else
            {
                var wire = _wire;
                wire.Request("resume", _session.Resumption, _ => { }, error => OnResumeFailed(wire, error));
            }
        }

        void IWireHandler.OnEnvelope(JsonObject envelope)
        {
            // Ahead of the session's own events, whose listeners may want to make calls.
            if (State == ConnectionState.Reconnecting && envelope.ContainsKey("session")) OnResumed();
            _session.Receive(envelope);
        }

        void IWireHandler.OnSnapshot(FrameType type, ByteReader body, double now) =>
            _session.World.Receive(type, body, now, TimeStep);

        public void OnLost(Disconnection why)
        {
            HangUp(why);
            var now = _options.Clock();
            var patience = _options.ReconnectFor ?? _sessionLife;
            if (!why.IsRetryable || State == ConnectionState.Connecting || patience == 0) Close(why);
            else if (State == ConnectionState.Connected) StartReconnecting(why, now, patience);
            else if (now >= _giveUpAt) Close(_loss);
            else RetryLater(now);
        }

        private void Dial()
        {
            try
            {
                var connection = _transport.Connect(_options.MaxUnreadBytes);
                _wire = new Wire(connection, this, _dispatcher, Stats, _options.Timeout);
            }
            catch (Exception error)
            {
                OnLost(Disconnection.Lost(error.Message));
            }
        }

        private void HangUp(Disconnection why)
        {
            _wire?.Close(why);
            _wire = null;
        }

        private void OnOpened()
        {
            var opening = _opening;
            _opening = null;
            State = ConnectionState.Connected;
            _options.Log.Info("Connected");
            _events.Connected.Raise(null);
            opening.Succeed(true);
        }

        private void StartReconnecting(Disconnection why, double now, double patience)
        {
            State = ConnectionState.Reconnecting;
            _loss = why;
            _attempts = 0;
            _giveUpAt = now + patience;
            RetryLater(now);
            _options.Log.Info($"Reconnecting ({why})");
            _dispatcher.Post(() => _events.Reconnecting.Raise(why));
        }

        /// <summary>Half of the wait is chance, so that clients do not all return at once.</summary>
        private void RetryLater(double now)
        {
            var backoff = Math.Min(MaxBackoff, FirstBackoff * Math.Pow(2, _attempts++));
            _retryAt = now + backoff * (1 + _random.NextDouble()) / 2;
        }

        private void OnResumed()
        {
            State = ConnectionState.Connected;
            _options.Log.Info("Resumed");
            _events.Resumed.Raise(null);
        }

        private void OnResumeFailed(Wire wire, TickwardenException error)
        {
            // A wire that has been lost was counted then.
            if (wire == _wire) OnLost(new Disconnection(error.Code, IsPassing(error.Code), error.Detail));
        }

        /// <summary>Whether a refusal to resume says nothing about the session.</summary>
        private static bool IsPassing(string code) =>
            code == "server_busy" || code == "server_error" || code == "rate_limited"
            || code == "database_unavailable" || code == "outcome_unknown";
    }
}
