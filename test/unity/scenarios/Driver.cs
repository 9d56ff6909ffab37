using System;

namespace Tickwarden.Tests
{
    /// <summary>The TypeScript test that started this process. No frames run while it is asked.</summary>
    internal static class Driver
    {
        public static void Do(string action, object argument = null) => Ask<object>(action, argument);

        public static T Ask<T>(string action, object argument = null)
        {
            Console.WriteLine(Json.Write(new[] { action, argument }));
            return Json.Read<T>(Console.ReadLine() ?? throw new Exception("The driver has gone"));
        }
    }
}
