using System;
using System.Collections.Generic;
using System.Globalization;
using System.Text;

namespace Tickwarden
{
    /// <summary>Turns text into JsonObject, List, string, long, double, bool and null.</summary>
    internal sealed class JsonParser
    {
        private readonly string _text;
        private int _at;

        private JsonParser(string text)
        {
            _text = text;
        }

        public static object Parse(string text)
        {
            var parser = new JsonParser(text ?? "null");
            var value = parser.ReadValue(0);
            parser.SkipSpace();
            if (parser._at < parser._text.Length) throw parser.Expected("the end");
            return value;
        }

        private object ReadValue(int depth)
        {
            if (depth > Json.MaxDepth) throw Expected("less nesting");
            if (Take("{")) return ReadObject(depth);
            if (Take("[")) return ReadArray(depth);
            if (Take("\"")) return ReadString();
            if (Take("true")) return true;
            if (Take("false")) return false;
            return Take("null") ? null : ReadNumber();
        }

        private JsonObject ReadObject(int depth)
        {
            var members = new JsonObject();
            if (Take("}")) return members;
            do
            {
                Require("\"");
                var key = ReadString();
                Require(":");
                members[key] = ReadValue(depth + 1);
            } while (Take(","));
            Require("}");
            return members;
        }

        private List<object> ReadArray(int depth)
        {
            var items = new List<object>();
            if (Take("]")) return items;
            do items.Add(ReadValue(depth + 1));
            while (Take(","));
            Require("]");
            return items;
        }

        private string ReadString()
        {
            var text = new StringBuilder();
            for (var next = Next(); next != '"'; next = Next())
            {
                text.Append(next == '\\' ? ReadEscape() : next);
            }
            return text.ToString();
        }

        private char ReadEscape()
        {
            var letter = Next();
            if (letter == 'u')
            {
                var hex = new string(new[] { Next(), Next(), Next(), Next() });
                return (char)int.Parse(hex, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture);
            }
            var index = "\"\\/bfnrt".IndexOf(letter);
            if (index < 0) throw Expected("an escape");
            return "\"\\/\b\f\n\r\t"[index];
        }

        private object ReadNumber()
        {
            var start = _at;
            while (_at < _text.Length && "0123456789+-.eE".IndexOf(_text[_at]) >= 0) _at++;
            var digits = _text.Substring(start, _at - start);
            var invariant = CultureInfo.InvariantCulture;
            if (long.TryParse(digits, NumberStyles.Integer, invariant, out var whole)) return whole;
            if (double.TryParse(digits, NumberStyles.Float, invariant, out var real)) return real;
            throw Expected("a value");
        }

        private char Next()
        {
            if (_at == _text.Length) throw Expected("more");
            return _text[_at++];
        }

        private bool Take(string token)
        {
            SkipSpace();
            if (string.CompareOrdinal(_text, _at, token, 0, token.Length) != 0) return false;
            _at += token.Length;
            return true;
        }

        private void Require(string token)
        {
            if (!Take(token)) throw Expected(token);
        }

        private void SkipSpace()
        {
            while (_at < _text.Length && " \t\r\n".IndexOf(_text[_at]) >= 0) _at++;
        }

        private FormatException Expected(string what) =>
            new FormatException($"Expected {what} at character {_at} of the JSON");
    }
}
