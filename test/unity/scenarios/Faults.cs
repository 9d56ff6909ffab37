using System;
using System.Collections.Generic;
using System.Linq;
using System.Net;
using System.Net.Sockets;
using System.Threading;

namespace Tickwarden.Tests
{
    internal static class Faults
    {
        public static void DroppedConnection(string url)
        {
            var ada = Player.Joined(url);
            var hero = ada.Spawn(1);
            var heard = new List<int>();
            var removed = 0;
            ada.Client.Subscribe<int>("said", heard.Add);
            ada.Client.EntityRemoved += _ => removed++;
            Driver.Do("say", 1);
            ada.Until(() => heard.Count == 1);

            Driver.Do("cut");
            Check.Equal("connection_lost", ada.CodeOf(ada.Client.Call<int>("add", 1)));
            Driver.Do("say", 2);
            hero.Move(new Vec3(2, 0, 0));
            Driver.Do("restore");
            ada.Until(() => ada.Seen(hero.State.Id).Position?.X == 2);
            Driver.Do("say", 3);
            ada.Until(() => heard.Contains(3));
            Check.List("1, 2, 3", heard);
            Check.List("reconnecting connection_lost, resumed", ada.States);
            Check.Equal(0, removed);
        }

        public static void ChannelRestart(string url)
        {
            var ada = Player.Joined(url);
            var hero = ada.Spawn(1);
            var seen = ada.Seen(hero.State.Id);
            Driver.Do("restart");
            ada.MoveAndSee(hero, 2);
            Check.Equal("channel_crashed", ada.CodeOf(ada.Client.Call<int>("crash")));
            ada.MoveAndSee(hero, 3);
            Check.That(seen == ada.Seen(hero.State.Id), "the entity never went");
            Check.List("", ada.States);
        }

        public static void Kicked(string url)
        {
            var now = 0.0;
            var ada = Player.Joined(url, new ClientOptions { Clock = () => now += 100 });
            var hero = ada.Spawn(1);
            ada.Client.Send("kick");
            ada.Until(() => ada.States.Count > 0);
            var longAfter = now + 20000;
            ada.Until(() => now > longAfter);
            Check.List("disconnected kicked", ada.States);
            Check.That(!hero.IsSpawned && ada.Client.Entities.Count == 0, "the world is gone");
        }

        public static void GivingUp(string url)
        {
            var ada = Player.Joined(url, new ClientOptions { ReconnectFor = 300 });
            Driver.Do("cut");
            ada.Until(() => ada.States.Count == 2);
            Check.List("reconnecting connection_lost, disconnected connection_lost", ada.States);
            Check.Equal("connection_failed", ada.CodeOf(ada.Client.Connect(url)));
            Check.Throws<ArgumentException>(() => ada.Client.Connect("127.0.0.1:4000"));
        }

        public static void SilentAddress(string port)
        {
            // Linux ignores those who call a listener whose backlog is full, as a firewall would.
            var silent = new IPEndPoint(IPAddress.Parse("127.0.0.2"), int.Parse(port));
            var refusing = new IPEndPoint(IPAddress.Parse("127.0.0.3"), silent.Port);
            using (var listener = new Socket(silent.AddressFamily, SocketType.Stream, ProtocolType.Tcp))
            using (var deaf = new Socket(silent.AddressFamily, SocketType.Stream, ProtocolType.Tcp))
            using (var filler = new TcpClient())
            {
                deaf.Bind(refusing);
                listener.Bind(silent);
                listener.Listen(0);
                filler.Connect(silent);
                // Silent, refusing, the server, and one that must not be needed.
                var addresses = new[] { silent.Address, refusing.Address, IPAddress.Loopback, silent.Address };
                var pipe = new SocketPipe(() => addresses, silent.Port, plain => plain);
                var ada = new Player();
                ada.Wait(ada.Client.Connect(new Through { Pipe = pipe }));
                Check.Equal("1", ada.Wait(ada.Client.ListChannels())[0].Id);
            }
        }

        public static void DeadOnReturn(string url)
        {
            var ada = Player.Joined(url, new ClientOptions { Timeout = 2000 });
            Driver.Do("blackHole");
            var call = ada.Client.Call<int>("add", 1);
            Thread.Sleep(2500);
            ada.Client.Tick();
            Check.Equal("connection_lost", call.Error?.Code);
            Check.List("reconnecting timeout", ada.States);
            // The server still takes the old socket for open.
            Driver.Do("restore");
            ada.Until(() => ada.States.Contains("resumed"));
            Check.Equal(3, ada.Wait(ada.Client.Call<int>("add", 1)));
        }

        public static void MinuteWithoutFrames(string url)
        {
            var roomy = Player.Joined(url);
            var tight = new Player(new ClientOptions { MaxUnreadBytes = 64 * 1024 });
            tight.Join(tight.Client, url, "bob");
            var heard = new List<int>();
            tight.Client.Subscribe<int>("said", heard.Add);
            var hero = tight.Spawn(1);
            roomy.Wait(roomy.Client.Call<object>("herd", 20));
            var bytesBefore = tight.Client.Stats.BytesIn;

            Thread.Sleep(TimeSpan.FromMinutes(1));
            roomy.Wait(roomy.Client.Call<object>("say", 1));
            var places = roomy.Wait(roomy.Client.Call<Dictionary<Guid, Vec3>>("halt"));
            tight.Client.Tick();
            Check.That(tight.Client.Stats.BytesIn - bytesBefore <= 64 * 1024, "it kept no more than its bound");

            foreach (var player in new[] { roomy, tight })
            {
                player.Until(() =>
                    places.All(each => each.Value.Equals(player.Seen(each.Key)?.Position ?? new Vec3())));
            }
            tight.MoveAndSee(hero, 2);
            Check.Equal(21, places.Count);
            Check.List("1", heard);
            Check.List("", roomy.States);
            Check.List("connected, reconnecting fell_behind, resumed", tight.States);
        }

        private sealed class Through : ITransport
        {
            public IPipe Pipe;

            public IConnection Connect(int maxUnreadBytes) => new ThreadedConnection(Pipe, maxUnreadBytes);
        }
    }
}
