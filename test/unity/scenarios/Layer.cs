using System;
using System.Collections.Generic;
using System.IO;
using System.Linq;
using UnityEngine;

namespace Tickwarden.Tests
{
    internal static class Layer
    {
        public static void Prefabs(string url)
        {
            var scene = new Scene(url);
            scene.Bob.DefaultPrefab = Scene.Prefab("fallback");
            var hero = scene.Spawn(scene.Hero);
            var stranger = scene.Spawn(Scene.Prefab("stranger"));
            Check.Equal(0.02f, scene.Ada.TimeStep);
            Check.List("hero, fallback", new[] { scene.Twin(hero).Kind, scene.Twin(stranger).Kind });
            Check.Equal("True 10", hero.GetComponent<Health>().Spawned);
            Check.Equal("False 10", scene.Twin(hero).GetComponent<Health>().Spawned);

            // As the load of a scene would.
            var lost = scene.Twin(hero);
            UnityEngine.Object.Destroy(lost.gameObject);
            scene.Until(() => lost == null && scene.Twin(hero) != null);

            var twin = scene.Twin(stranger);
            UnityEngine.Object.Destroy(stranger.gameObject);
            scene.Until(() => twin == null);
            twin = scene.Twin(hero);
            scene.Client.Disconnect();
            scene.Until(() => hero == null && twin == null);
            Check.List("", Engine.Problems);
        }

        public static void Transforms(string url)
        {
            var scene = new Scene(url);
            var hero = scene.Spawn(scene.Hero);
            var twin = scene.Twin(hero).transform;
            hero.GetComponent<NetworkTransform>().PositionThreshold = 0.5f;
            hero.transform.position = new Vector3(0.4f, 0, 0);
            scene.Ticks(10);
            Check.Equal(0, twin.position.x);

            hero.transform.SetPositionAndRotation(new Vector3(0.75f, 0, 0), new Quaternion(0, 0.6f, 0, 0.8f));
            scene.Until(() => twin.position.x == 0.75f);
            Check.That(Quaternion.Angle(twin.rotation, hero.transform.rotation) < 0.25, "it has turned");

            hero.GetComponent<NetworkTransform>().Teleport(new Vector3(5, 0, 0), hero.transform.rotation);
            scene.Until(() => twin.position.x != 0.75f);
            Check.Equal(5, twin.position.x);
            Check.List("", Engine.Problems);
        }

        public static void Corrections(string url)
        {
            var scene = new Scene(url);
            var hero = scene.Spawn(scene.Hero);
            var refusals = new List<string>();
            scene.Client.UpdateRefused += refusal => refusals.Add(refusal.Code);
            hero.transform.position = new Vector3(0, -5, 0);
            scene.Until(() => hero.transform.position.y == 0);
            scene.Ticks(10);
            Check.List("update_refused", refusals);

            var components = new Dictionary<string, object>
            {
                ["Health"] = new Dictionary<string, string> { ["Points"] = "3", ["Title"] = "Sir" },
            };
            scene.Client.Send("change", new { Id = hero.NetworkId, Position = new Vector3(1.5f, 2, 3), components });
            scene.Until(() => scene.Twin(hero).transform.position.x == 1.5f);
            scene.Ticks(10);
            foreach (var entity in new[] { hero, scene.Twin(hero) })
            {
                var health = entity.GetComponent<Health>();
                Check.Equal("1,5 3 Sir", $"{entity.transform.position.x} {health.Points} {health.Title}");
            }
            Check.List("", Engine.Problems);
        }

        public static void Components(string url)
        {
            var scene = new Scene(url);
            scene.Bob.RegisterComponent<Bag>();
            var hero = scene.Spawn(scene.Hero);
            var twin = scene.Twin(hero);
            var health = twin.GetComponent<Health>();
            hero.GetComponent<Health>().Shield = 0.5f;
            hero.GetComponent<Health>().Aim = new Vector3(1.5f, 0, 0);
            scene.Until(() => health.Shield == 0.5f && health.Aim.x == 1.5f);
            Check.Equal("{\"x\":1.5,\"y\":0,\"z\":0}", twin.State.Components.Get("Health", "Aim"));

            var bag = hero.gameObject.AddComponent<Bag>();
            scene.Until(() => twin.GetComponent<Bag>() != null);
            bag.Items.Add("rope");
            scene.Until(() => twin.GetComponent<Bag>().Items.Contains("rope"));
            UnityEngine.Object.Destroy(bag);
            scene.Until(() => twin.GetComponent<Bag>() == null);
            Check.List("", Engine.Problems);

            var garbage = Json.Read<object>("{\"Health\":{\"Points\":\"many\",\"Shield\":\"2\"}}");
            scene.Client.Send("change", new { Id = hero.NetworkId, Components = garbage });
            scene.Until(() => health.Shield == 2);
            Check.Equal(10, health.Points);
            Check.That(Engine.Problems.Any(each => each.Contains("Health.Points keeps its value")), "it warns");
        }

        public static void ReplacedComponent(string url)
        {
            var scene = new Scene(url);
            scene.Bob.RegisterComponent<Ward>();
            var hero = scene.Spawn(scene.Hero);
            var twin = scene.Twin(hero);
            var first = hero.gameObject.AddComponent<Ward>();
            scene.Until(() => twin.GetComponent<Ward>() != null);
            var seen = twin.GetComponent<Ward>();

            UnityEngine.Object.Destroy(first);
            hero.gameObject.AddComponent<Ward>().Level = 2;
            scene.Ticks(10);
            Check.Equal("2", hero.State.Components.Get("Ward", "Level"));
            scene.Until(() => seen.Level == 2);
            Check.That(seen != null, "the other end has the same component");
            Check.List("", Engine.Problems);
        }

        public static void LostPrefab(string url)
        {
            var scene = new Scene(url);
            var prefab = Scene.Prefab("hero");
            var outcomes = new List<bool>();
            scene.Ada.SpawnLocalEntity(prefab, (entity, isSuccess) => outcomes.Add(isSuccess));
            Engine.Finish(prefab.gameObject);
            scene.Spawn(scene.Hero);
            Check.Equal(1, scene.Bob.Client.Entities.Count);
            Check.List("False", outcomes);
        }

        public static void EditedBetweenPlays(string url)
        {
            var scene = new Scene(url);
            var hero = scene.Spawn(scene.Hero);
            Engine.Send(scene.Bob, "OnDestroy");
            // As a script that unsubscribes in its own, later, OnDestroy.
            scene.Bob.Client.Notice -= Debug.Log;

            Application.isPlaying = false;
            Engine.Inspect(scene.Bob, "_prefabs", new[] { scene.Hero });
            Application.isPlaying = true;
            scene.Join(scene.Bob.Client, url, "bob2");
            scene.Until(() => scene.Twin(hero) != null);

            var client = scene.Bob.Client;
            Engine.Inspect(scene.Ada, "_url", url);
            Engine.Inspect(scene.Bob, "_url", url);
            Check.That(client == scene.Bob.Client && scene.Ada.IsConnected, "an edit in play keeps the clients");
        }

        public static void NoGarbage(string url)
        {
            var scene = new Scene(url);
            var hero = scene.Spawn(scene.Hero);
            scene.Bob.DefaultPrefab = Scene.Prefab("sheep", typeof(NetworkTransform));
            scene.Wait(scene.Client.Call<object>("herd", 50));
            var twin = scene.Twin(hero).transform;
            Walk(scene, hero, 150);

            var from = twin.position.x;
            var before = GC.GetAllocatedBytesForCurrentThread();
            Walk(scene, hero, 150);
            Check.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);

            GC.KeepAlive(new byte[1]);
            Check.That(GC.GetAllocatedBytesForCurrentThread() > before, "the counter sees even a small allocation");
            Check.That(twin.position.x > from + 1, "the entity was replicated meanwhile");
            Check.Equal(51, scene.Bob.Client.Entities.Count);
            Check.List("", Engine.Problems);
        }

        public static void PlayStopPlay(string url)
        {
            // The pool starts a thread with no name, which on Linux takes that of the pool's first user.
            System.Threading.Tasks.Task.Run(() => { }).Wait();
            foreach (var round in new[] { "1", "2" })
            {
                Check.That(NetworkManager.Instance == null, "no manager is left");
                var scene = new Scene(url, round);
                Check.Equal(scene.Ada, NetworkManager.Instance);
                var id = scene.Spawn(scene.Hero).NetworkId;
                Check.Equal(1, scene.Bob.Client.Entities.Count);
                Check.That(HasThreads(), "the connections have threads");
                Engine.Stop();
                Driver.Do("gone", id);
                scene.Until(() => !HasThreads());
            }
            Check.List("", Engine.Problems);
        }

        public static void Sample(string url)
        {
            var scene = new Scene(url);
            var manager = new GameObject().AddComponent<Samples.Quickstart>().GetComponent<NetworkManager>();
            manager.Url = url;
            scene.Bob.DefaultPrefab = scene.Hero;
            Engine.Typed["Name"] = "eve";
            Engine.Typed["Password"] = Loop.Password;
            Engine.Clicked = "Log in";
            scene.Until(() => Engine.Labels.Contains("user_name_not_exists"));
            Engine.Clicked = "Sign up";
            scene.Until(() => Engine.Labels.Contains("eve in channel 1: Connected"));

            var hero = scene.Spawn(scene.Hero);
            hero.transform.position = new Vector3(0, 0, 3);
            Engine.Axes["Horizontal"] = 1;
            scene.Until(() => scene.Bob.Client.Entities.Values.Any(each => each.Position?.X > 1));
            scene.Until(() => manager.FindEntity(hero.NetworkId)?.transform.position.z == 3);
            Check.Equal(0, manager.FindEntity(hero.NetworkId).transform.position.x);

            // A playground player: a kind with no prefab, and a component with no class.
            LocalEntity visitor = null;
            scene.Client.Spawn("player").Then(spawned => visitor = spawned);
            scene.Until(() => visitor != null);
            visitor.Set("Label", "text", "ann");
            visitor.Move(new Vec3(0, 0, 7));
            scene.Until(() => manager.FindEntity(visitor.State.Id)?.transform.position.z == 7);
            Check.List("", Engine.Problems);
        }

        private static void Walk(Scene scene, NetworkEntity hero, int ticks)
        {
            for (var end = scene.Client.ServerTick + ticks; scene.Client.ServerTick < end; scene.Step())
            {
                hero.transform.position += new Vector3(0.02f, 0, 0);
            }
        }

        private static bool HasThreads() => Directory.GetDirectories("/proc/self/task").Any(IsOurThread);

        private static bool IsOurThread(string task)
        {
            try
            {
                return File.ReadAllText(task + "/comm").StartsWith("Tickwarden", StringComparison.Ordinal);
            }
            catch (IOException)
            {
                return false;
            }
        }
    }
}
