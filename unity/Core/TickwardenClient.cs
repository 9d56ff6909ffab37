using System;
using System.Collections.Generic;

namespace Tickwarden
{
    /// <summary>
    /// One player's connection to a server. Use it from one thread, and call <see cref="Tick"/> every
    /// frame: events, callbacks and awaits run only in there.
    /// </summary>
    public sealed partial class TickwardenClient : IDisposable
    {
        private readonly Func<double> _clock;
        private readonly Dispatcher _dispatcher;
        private readonly ClientEvents _events;
        private readonly Session _session;
        private readonly Link _link;
        private bool _isTicking;

        /// <summary>Makes a client that is not yet connected.</summary>
        /// <exception cref="ArgumentException">An option is out of range.</exception>
        public TickwardenClient(ClientOptions options = null)
        {
            options = (options ?? new ClientOptions()).CheckedCopy();
            _clock = options.Clock;
            _dispatcher = new Dispatcher(options.Log);
            _events = new ClientEvents(options.Log);
            _session = new Session(_events, _dispatcher, options.InterpolationDelay);
            _link = new Link(options, _dispatcher, _events, _session);
        }

        /// <summary>Whether the client can reach its server.</summary>
        public ConnectionState State => _link.State;

        /// <summary>Who has logged in, or null.</summary>
        public User User => _session.User;

        /// <summary>Where the player is, or null before login.</summary>
        public CurrentChannel Channel => _session.Channel;

        /// <summary>The length of the server's tick in milliseconds, or 0 before the first connection.</summary>
        public double TimeStep => _link.TimeStep;

        /// <summary>The time stamp of the last snapshot.</summary>
        public int ServerTick => _session.World.Tick;

        /// <summary>All that the player sees, its own entities too, as of the last snapshot.</summary>
        public IReadOnlyDictionary<Guid, EntityState> Entities => _session.World.Entities;

        /// <summary>The round trip, and the bytes so far.</summary>
        public ClientStats Stats => _link.Stats;

        /// <summary>Handles what has arrived, runs callbacks, and sends local entities if that is due.</summary>
        public void Tick()
        {
            if (_isTicking) throw new InvalidOperationException("A callback must not call Tick");
            _isTicking = true;
            try
            {
                var now = _clock();
                _dispatcher.RunPosted();
                _link.Poll(now);
                _dispatcher.RunPosted();
                _session.World.Timeline.Advance(now, TimeStep);
                if (_session.Local.IsDue(now)) SendUpdate();
            }
            finally
            {
                _isTicking = false;
            }
        }

        /// <summary>Connects to a URL that <see cref="Transport.For"/> takes. The result is always true.</summary>
        public Pending<bool> Connect(string url) => Connect(Transport.For(url));

        /// <summary>Connects through a transport. A client that is disconnected can connect again.</summary>
        public Pending<bool> Connect(ITransport transport) =>
            _link.Open(transport ?? throw new ArgumentNullException(nameof(transport)));

        /// <summary>Logs out and closes the connection. The next Tick raises <see cref="Disconnected"/>.</summary>
        public void Disconnect()
        {
            if (State == ConnectionState.Connected) _link.Wire.Write(Frames.Request("logout", null, null));
            _link.Close(new Disconnection("logout", false));
        }

        /// <summary>The same as <see cref="Disconnect"/>.</summary>
        public void Dispose() => Disconnect();

        /// <summary>Creates an account, and gives its id. It does not log in.</summary>
        public Pending<long> SignUp(string name, string password) =>
            Ask("register_user", Credentials(name, password), Json.Read<long>);

        /// <summary>Logs in and enters a channel. Subscribe first, or miss what the game sends on joining.</summary>
        public Pending<User> LogIn(string name, string password) =>
            Ask("authenticate", Credentials(name, password), _ => User);

        /// <summary>Asks which channels there are.</summary>
        public Pending<List<ChannelListing>> ListChannels() => Ask("list_channels", null, ReadChannels);

        /// <summary>Moves the player, with its entities. If that fails, it stays where it is.</summary>
        public Pending<CurrentChannel> JoinChannel(string id) => Ask("join_channel", id, _ => Channel);

        /// <summary>Sends one of the game's messages, and gives what its handler returned.</summary>
        public Pending<TResult> Call<TResult>(string name, object input = null) =>
            Ask(name, Argument(input), Json.Read<TResult>);

        /// <summary>Like Call, but waits for nothing. While not connected it drops it, and returns false.</summary>
        /// <exception cref="TickwardenException">The input is too large.</exception>
        public bool Send(string name, object input = null)
        {
            if (State != ConnectionState.Connected) return false;
            SendUpdate();
            _link.Wire.Write(Frames.Request(name, Argument(input), null));
            return true;
        }

        /// <summary>Listens to one of the game's events, until the result is disposed.</summary>
        public IDisposable Subscribe<TData>(string name, Action<TData> listener) =>
            _session.Subscriptions.Add(name, listener);

        /// <summary>Undoes <see cref="Subscribe{TData}"/>.</summary>
        public void Unsubscribe<TData>(string name, Action<TData> listener) =>
            _session.Subscriptions.Remove(name, listener);

        /// <summary>Creates an entity that this client controls. The callback runs before others see it.</summary>
        public Pending<LocalEntity> Spawn(string kind = "") =>
            Ask("register_entity", null, id => _session.Local.Add(Guid.Parse(id ?? ""), kind ?? ""));

        /// <summary>Where to draw an entity in this frame. A move of more than the distance is a jump.</summary>
        public Placement Interpolated(EntityState entity, double teleportDistance = double.PositiveInfinity) =>
            entity.Trail?.Sample(_session.World.Timeline.ShownTick, teleportDistance) ?? entity.Placement;

        private Pending<T> Ask<T>(string name, string arg, Func<string, T> read)
        {
            var pending = new Pending<T>(_dispatcher, name);
            try
            {
                // An unsent update goes first, so that a handler finds the player where the player acted.
                SendUpdate();
                _link.Wire.Request(name, arg, args => Settle(pending, read, args), pending.Fail);
            }
            catch (TickwardenException error)
            {
                _dispatcher.Post(() => pending.Fail(error));
            }
            return pending;
        }

        private void SendUpdate()
        {
            if (State != ConnectionState.Connected || !_session.Local.HasUnsent) return;
            var update = _session.Local.TakeUpdate(_clock(), TimeStep);
            if (update.Count <= Frames.MaxOutgoingBytes) _link.Wire.Write(update.Bytes, update.Count);
            else _dispatcher.Post(() => _session.Refuse("too_large", null));
        }

        private static void Settle<T>(Pending<T> pending, Func<string, T> read, string args)
        {
            T result;
            try
            {
                result = read(args);
            }
            catch (Exception error)
            {
                // Reading runs the setters of a game's type, which may throw anything.
                pending.Fail(new TickwardenException("invalid_result", error.GetBaseException().Message));
                return;
            }
            pending.Succeed(result);
        }

        private static string Argument(object input) => input == null ? null : Json.Write(input);

        private static string Credentials(string name, string password) =>
            Json.Write(new JsonObject { ["user_name"] = name, ["password"] = password });

        private static List<ChannelListing> ReadChannels(string json) =>
            Json.Read<List<JsonObject>>(json).ConvertAll(channel => new ChannelListing
            {
                Id = channel.Text("id"),
                Players = (int)channel.Integer("players"),
                Capacity = (int)channel.Integer("capacity"),
            });
    }
}
