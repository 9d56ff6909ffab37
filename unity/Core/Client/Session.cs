using System;

namespace Tickwarden
{
    /// <summary>What the server has told a client, which outlasts its connections: who, where, and the world.</summary>
    internal sealed class Session
    {
        private readonly ClientEvents _events;
        private readonly ILog _log;
        private string _token;
        private long _lastEvent;

        public Session(ClientEvents events, Dispatcher dispatcher, double interpolationDelay)
        {
            _events = events;
            _log = dispatcher.Log;
            Subscriptions = new Subscriptions(dispatcher);
            World = new WorldView(events, Local, interpolationDelay);
        }

        public LocalEntities Local { get; } = new LocalEntities();

        public WorldView World { get; }

        public Subscriptions Subscriptions { get; }

        public User User { get; private set; }

        public CurrentChannel Channel { get; private set; }

        /// <summary>The argument for resume, once there is something to resume.</summary>
        public string Resumption =>
            _token == null ? null : Json.Write(new JsonObject { ["token"] = _token, ["last_event"] = _lastEvent });

        public void Receive(JsonObject envelope)
        {
            if (envelope.ContainsKey("session")) OnSeated(envelope, JsonObject.From(envelope["session"]));
            else if (!envelope.ContainsKey("ref")) OnUnasked(envelope, envelope.Text("args"));
        }

        public void End()
        {
            _token = null;
            User = null;
            Channel = null;
            Local.Clear();
            World.Clear();
        }

        public void Refuse(string code, Guid? id)
        {
            // A game's veto is part of play, and comes with a correction.
            var isVeto = code == "update_refused";
            if (!isVeto && _events.UpdateRefused.IsEmpty) _log.Warning($"An update was refused: {code}");
            _events.UpdateRefused.Raise(new UpdateRefusal { Code = code, EntityId = id });
        }

        private void OnSeated(JsonObject reply, JsonObject session)
        {
            User = User ?? new User { Id = Json.Read<long>(reply.Text("args")), Name = session.Text("name") };
            _token = session.Text("token");
            _lastEvent = session.Integer("last_event");
            World.Timeline.Reset();
            Enter(session.Text("channel"), session.Text("status"));
            if (session.Flag("missed_events")) _events.EventsMissed.Raise(null);
        }

        private void OnUnasked(JsonObject envelope, string args)
        {
            var name = envelope.Text("request");
            switch (name)
            {
                case "event":
                    OnEvent(envelope.Integer("seq"), JsonObject.Parse(args));
                    break;
                case "channel_status":
                    var channel = JsonObject.Parse(args);
                    Enter(channel.Text("id"), channel.Text("status"));
                    break;
                case "correct_entity":
                    OnCorrection(EntityJson.Read(JsonObject.Parse(args)));
                    break;
                case "update_entity_states":
                    OnRefusal(args, envelope.Text("entity_id"));
                    break;
                case "move_failed":
                    _events.MoveFailed.Raise(args);
                    break;
                case "notice":
                    _events.Notice.Raise(args);
                    break;
                default:
                    // The answer to a Send, a heartbeat, or a push from a newer server.
                    if (envelope.Text("result") == "error") _log.Warning($"{name} failed: {args}");
                    break;
            }
        }

        private void OnEvent(long seq, JsonObject gameEvent)
        {
            if (seq <= _lastEvent) return;
            var missed = seq > _lastEvent + 1;
            _lastEvent = seq;
            if (missed) _events.EventsMissed.Raise(null);
            Subscriptions.Raise(gameEvent.Text("name"), gameEvent.Get("data"));
        }

        private void OnCorrection(EntityState correction)
        {
            var entity = Local.Find(correction.Id);
            if (entity == null) return;
            entity.Adopt(correction);
            _events.Corrected.Raise(entity);
        }

        private void OnRefusal(string code, string entityId)
        {
            var isOfOne = Guid.TryParse(entityId, out var id);
            // While an update names an entity that is not the client's, none of its own can be removed.
            if (isOfOne && code == "not_your_entity") Local.Find(id)?.Despawn();
            Refuse(code, isOfOne ? id : (Guid?)null);
        }

        private void Enter(string id, string status)
        {
            // The last update may have been lost with a connection, or ignored by a failed channel.
            Local.Resend();
            if (id == Channel?.Id && status == Channel?.Status) return;
            if (id != Channel?.Id) World.Timeline.Reset();
            Channel = new CurrentChannel { Id = id, Status = status };
            _events.ChannelChanged.Raise(Channel);
        }
    }
}
