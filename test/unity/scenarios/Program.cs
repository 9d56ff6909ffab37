using System;
using System.Globalization;
using System.Linq;
using System.Reflection;
using System.Text;

namespace Tickwarden.Tests
{
    /// <summary>Runs one scenario: <c>Scenarios.exe LOCALE Class.Method ARGUMENTS...</c></summary>
    internal static class Program
    {
        private static int Main(string[] args)
        {
            Console.OutputEncoding = Console.InputEncoding = new UTF8Encoding(false);
            CultureInfo.CurrentCulture = CultureInfo.DefaultThreadCurrentCulture = new CultureInfo(args[0]);
            var name = args[1].Split('.');
            try
            {
                Check.Equal("1,5", 1.5.ToString());
                var type = Type.GetType("Tickwarden.Tests." + name[0], true);
                type.GetMethod(name[1]).Invoke(null, args.Skip(2).ToArray<object>());
                return 0;
            }
            catch (TargetInvocationException error)
            {
                Console.Error.WriteLine(error.InnerException);
                return 1;
            }
        }
    }
}
