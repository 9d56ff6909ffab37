using System;
using System.Collections.Generic;
using System.Linq;
using System.Threading;

namespace Tickwarden.Tests
{
    internal static class Playing
    {
        public static void WholeSession(string url)
        {
            var ada = new Player();
            var client = ada.Client;
            Check.Equal("not_connected", ada.CodeOf(client.ListChannels()));
            ada.Wait(client.Connect(url));
            Check.Equal(20, client.TimeStep);
            Check.Equal("user_name_not_exists", ada.CodeOf(client.LogIn("adá", Loop.Password)));
            var id = ada.Wait(client.SignUp("adá", Loop.Password));
            Check.Equal(id, ada.Wait(client.LogIn("adá", Loop.Password)).Id);
            Check.Equal("adá", client.User.Name);

            Check.Equal(3.5, ada.Wait(client.Call<double>("add", 1.5)));
            var item = new Item { Title = new string('é', 9000), Weight = -0.25f };
            Check.Equal(Json.Write(item), Json.Write(ada.Wait(client.Call<Item>("mirror", item))));
            Check.Equal("invalid_result", ada.CodeOf(client.Call<int>("mirror", "text")));
            Check.Equal("a_code_from_the_future", ada.CodeOf(client.Call<int>("refuse", "a_code_from_the_future")));
            Check.Equal("too_large", ada.CodeOf(client.Call<int>("mirror", new string('x', 300000))));

            var heard = new List<float>();
            Action<Item> listener = each => heard.Add(each.Weight);
            client.Subscribe("said", listener);
            ada.Wait(client.Call<object>("say", new { Weight = 2.5 }));
            ada.Until(() => heard.Count == 1);
            client.Unsubscribe("said", listener);
            ada.Wait(client.Call<object>("say", new { Weight = 3 }));

            var hero = ada.Spawn(1.25);
            Check.That(ada.Seen(hero.State.Id).IsLocal, "its own entity is local");
            Check.Throws<ArgumentException>(() => hero.Move(new Vec3(double.NaN, 0, 0)));
            Check.List("1:1, 2:0", ada.Wait(client.ListChannels()).Select(each => $"{each.Id}:{each.Players}"));
            Check.Equal("2", ada.Wait(client.JoinChannel("2")).Id);
            ada.MoveAndSee(hero, -7.5);
            hero.Despawn();
            ada.Until(() => client.Entities.Count == 0);

            client.Disconnect();
            ada.Wait(client.Connect(url));
            Check.That(client.User == null && client.Stats.Ping > 0, "it starts afresh, and has pinged");
            Check.List("2,5", heard);
            Check.List("connected, disconnected logout, connected", ada.States);
            Check.List("", ada.Problems);
        }

        public static void Certificates(string port)
        {
            var ada = new Player();
            Check.Equal("connection_failed", ada.CodeOf(ada.Client.Connect("tls://127.0.0.1:" + port)));
            var pinned = Driver.Ask<string>("fingerprint");
            ada.Wait(ada.Client.Connect(new TlsTransport(
                "127.0.0.1", int.Parse(port),
                (_, certificate, chain, errors) => certificate.GetCertHashString() == pinned)));
            Check.Equal("secret", ada.Wait(ada.Client.Call<string>("echo", "secret")));
        }

        public static void Callbacks(string url)
        {
            var ada = Player.Joined(url);
            var threads = new List<int>();
            Action note = () => threads.Add(Thread.CurrentThread.ManagedThreadId);
            Action awaiting = async () =>
            {
                await ada.Client.Call<object>("say", 1);
                note();
            };
            ada.Client.Subscribe<int>("said", _ => { throw new Exception("listener"); });
            ada.Client.Subscribe<Item>("said", _ => note());
            ada.Client.Subscribe<int>("said", _ => note());
            ada.Client.Call<int>("add", 1).Then(_ => { throw new Exception("callback"); });
            ada.Client.EntityAdded += _ => { throw new Exception("event"); };
            ada.Client.EntityAdded += _ => note();
            awaiting();
            Driver.Do("ticks", 5);
            Check.List("", threads);

            ada.Spawn(1);
            Check.Equal(3, threads.Count(id => id == Thread.CurrentThread.ManagedThreadId));
            Check.List("callback, listener, The JSON does not fit Tickwarden.Tests.Item, event", ada.Problems);
            Check.List("", ada.States);
        }

        public static void BesideOthers(string url)
        {
            var ada = Player.Joined(url);
            var hero = ada.Spawn(1.5);
            hero.Set("Health", "Points", "10");
            ada.MoveAndSee(hero, -2.25);
            var others = Driver.Ask<Guid[]>("meet", hero.State.Id);
            ada.Until(() => others.All(id => ada.Seen(id) != null));
            Check.List("(0.5, 1, -3), (4.25, 0, 0)", others.Select(id => ada.Seen(id).Position));
            Check.Equal("elf", ada.Seen(others[1]).Kind);
            ada.Client.Dispose();
            Driver.Do("gone", hero.State.Id);
        }
    }
}
