using System;
using System.Collections.Generic;
using UnityEngine;

namespace Tickwarden.Tests
{
    internal enum Rarity { Common, VeryRare }

    internal sealed class Item
    {
        public string Title = "";
        public float Weight { get; set; }
        public int ItemId { get; private set; }
        public Rarity Rarity { get; set; }
        public long? Owner { get; set; }
        public Vector3 Where { get; set; }
        public List<double> Rolls { get; set; }
        public Dictionary<int, string[]> Slots { get; set; }

        [JsonName("hp")]
        public int Health { get; }

        public bool IsHeavy => Weight > 1;
    }

    internal static class Typing
    {
        public static void RoundTrip()
        {
            var item = Json.Read<Item>(@"{ ""TITLE"": ""\u00e9\""\n😀"", ""weight"": 1.5, ""item_id"": -7,
                ""rarity"": ""very_rare"", ""owner"": null, ""where"": { ""x"": 0.1, ""y"": -2, ""z"": 1E-05 },
                ""rolls"": [1e21, -0.25], ""slots"": { ""3"": [""a""] }, ""hp"": 9, ""unknown"": [{}] }");
            var written = "{\"title\":\"é\\\"\\u000a😀\",\"weight\":1.5,\"itemId\":-7,\"rarity\":1,\"owner\":null,"
                + "\"where\":{\"x\":0.1,\"y\":-2,\"z\":1E-05},"
                + "\"rolls\":[1E+21,-0.25],\"slots\":{\"3\":[\"a\"]},\"hp\":9}";
            Check.Equal(written, Json.Write(item));
            Check.Equal(written, Json.Write(Json.Read<Item>(written)));
            Check.Equal("{\"id\":-1.5}", Json.Write(new { Id = -1.5 }));
        }

        public static void Misfits()
        {
            foreach (var json in new[] { "", "{", "[1,]", "1 2", "\"\\x\"", "\"\\u12\"", "nul", new string('[', 9999) })
            {
                Check.Throws<FormatException>(() => Json.Read<object>(json));
            }
            foreach (var json in new[] { "1.5", "\"1\"", "null", "true", "{}", "[]", "3000000000" })
            {
                Check.Throws<FormatException>(() => Json.Read<int>(json));
            }
            Check.Throws<FormatException>(() => Json.Read<float>("1e39"));
            Check.Throws<FormatException>(() => Json.Read<string>("{}"));
            Check.Throws<FormatException>(() => Json.Read<Rarity>("\"mythic\""));
            Check.Throws<ArgumentException>(() => Json.Write(float.NaN));
            var cycle = new List<object>();
            cycle.Add(cycle);
            Check.Throws<ArgumentException>(() => Json.Write(cycle));
        }
    }
}
