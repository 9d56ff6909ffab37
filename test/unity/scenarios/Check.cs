using System;
using System.Collections.Generic;

namespace Tickwarden.Tests
{
    internal static class Check
    {
        public static void That(bool holds, string what)
        {
            if (!holds) throw new Exception("Expected that " + what);
        }

        public static void Equal<T>(T expected, T actual) =>
            That(EqualityComparer<T>.Default.Equals(expected, actual), $"{actual} is {expected}");

        public static void List<T>(string expected, IEnumerable<T> actual) =>
            Equal(expected, string.Join(", ", actual));

        public static TError Throws<TError>(Action action) where TError : Exception
        {
            try
            {
                action();
            }
            catch (TError error)
            {
                return error;
            }
            throw new Exception("Expected a " + typeof(TError).Name);
        }
    }
}
