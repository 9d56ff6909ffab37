using System;
using System.Collections.Generic;
using System.Linq;

namespace Tickwarden.Tests
{
    internal static class Scripted
    {
        public static void Jitter()
        {
            var server = new ScriptedServer();
            var drawn = new List<double>();
            var lateness = new[] { 0, 70, 10, 90, 0, 40 };
            for (var tick = 1; server.Now < 6000; server.Now += 10)
            {
                if (server.Now >= (tick - 1) * 100 + lateness[(tick - 1) % 6]) server.Snapshot(tick, tick++);
                drawn.Add(Draw(server, double.PositiveInfinity));
            }
            // A unit a tick is 0.1 a frame. Paced by arrival, steps would range from 0 to 1.
            var steps = drawn.Zip(drawn.Skip(1), (a, b) => b - a).Skip(30).ToList();
            Check.That(steps.Min() > 0.04 && steps.Max() < 0.2, $"steps of {steps.Min()} to {steps.Max()} are even");
            server.Now += 1000;
            Check.Equal(60, Draw(server, double.PositiveInfinity));
        }

        public static void Teleports()
        {
            Check.That(PathOf(5, "").Count() > 5, "a short move glides");
            Check.List("0, 5", PathOf(5, "1"));
            Check.List("0, 50", PathOf(50, ""));
        }

        public static void StampWraps()
        {
            var server = new ScriptedServer();
            server.Snapshot(int.MaxValue, 1);
            Draw(server, 10);
            for (var tick = 1; tick <= 4; tick++, server.Now += 100)
            {
                server.Snapshot(tick, 1 + tick);
                Check.Equal(Math.Max(2, tick - 1), Draw(server, 10));
            }
        }

        public static void SendRate()
        {
            var server = new ScriptedServer();
            var spawn = server.Player.Client.Spawn();
            server.Push(new { Request = "register_entity", Result = "ok", Args = Guid.NewGuid(), Ref = 1 });
            var entity = server.Player.Wait(spawn);
            for (; server.Now < 9990; server.Now += 1000.0 / 144)
            {
                entity.Move(new Vec3(Math.Min(server.Now, 4950), 0, 0));
                server.Player.Client.Tick();
            }
            Check.Equal(51, server.Updates);
        }

        public static void Surprises()
        {
            var server = new ScriptedServer();
            var player = server.Player;
            var heard = new List<int>();
            player.Client.Subscribe<int>("n", heard.Add);
            foreach (var seq in new[] { 1, 1, 5, 6 })
            {
                var args = Json.Write(new { Name = "n", Data = seq });
                server.Push(new { Request = "event", Result = "ok", seq, args });
            }
            server.Push(new { Request = "a_newer_push", Result = "ok", Args = "?" });
            var call = player.Client.Call<int>("buy");
            server.Push(new { Request = "buy", Result = "error", Args = "outcome_unknown", Ref = 1 });
            Check.Equal("outcome_unknown", player.CodeOf(call));
            Check.List("1, 5, 6", heard);

            server.Push(new byte[] { 255, 255, 255, 255 });
            player.Client.Tick();
            server.Now += 200;
            player.Client.Tick();
            Check.List("missed, reconnecting protocol_error, resumed", player.States);
        }

        private static IEnumerable<double> PathOf(double x, string teleport)
        {
            var server = new ScriptedServer();
            var drawn = new List<double>();
            for (var frame = 0; frame < 50; frame++, server.Now += 10)
            {
                if (frame == 0) server.Snapshot(1, 0);
                else if (frame % 10 == 0) server.Snapshot(1 + frame / 10, x, teleport);
                drawn.Add(Draw(server, 10));
            }
            return drawn.Distinct();
        }

        private static double Draw(ScriptedServer server, double teleportDistance)
        {
            var client = server.Player.Client;
            client.Tick();
            return client.Interpolated(client.Entities[Guid.Empty], teleportDistance).Position.Value.X;
        }
    }
}
