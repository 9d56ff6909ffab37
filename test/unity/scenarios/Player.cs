using System;
using System.Collections.Generic;

namespace Tickwarden.Tests
{
    /// <summary>A client of the core alone, with a record of what it has said.</summary>
    internal sealed class Player : Loop, ILog
    {
        public readonly List<string> States = new List<string>();
        public readonly List<string> Problems = new List<string>();

        public Player(ClientOptions options = null)
        {
            options = options ?? new ClientOptions();
            options.Log = this;
            Client = new TickwardenClient(options);
            Client.Connected += () => States.Add("connected");
            Client.Reconnecting += why => States.Add("reconnecting " + why.Reason);
            Client.Resumed += () => States.Add("resumed");
            Client.Disconnected += why => States.Add("disconnected " + why.Reason);
            Client.EventsMissed += () => States.Add("missed");
        }

        public override TickwardenClient Client { get; }

        public static Player Joined(string url, ClientOptions options = null)
        {
            var player = new Player(options);
            player.Join(player.Client, url, "ada");
            player.States.Clear();
            return player;
        }

        public LocalEntity Spawn(double x)
        {
            var entity = Wait(Client.Spawn("hero"));
            MoveAndSee(entity, x);
            return entity;
        }

        public void MoveAndSee(LocalEntity entity, double x)
        {
            entity.Move(new Vec3(x, 0, 0));
            Until(() => Seen(entity.State.Id)?.Position?.X == x);
        }

        public EntityState Seen(Guid id) => Client.Entities.TryGetValue(id, out var entity) ? entity : null;

        public void Info(string message) => Console.Error.WriteLine(message);

        public void Warning(string message) => Problems.Add(message);

        public void Error(Exception error) => Problems.Add(error.Message);

        protected override void Frame() => Client.Tick();
    }
}
