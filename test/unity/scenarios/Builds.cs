using System;
using System.IO;
using System.Linq;
using System.Reflection;
using System.Runtime.CompilerServices;

namespace Tickwarden.Tests
{
    /// <summary>Checks of the compiled assemblies.</summary>
    internal static class Builds
    {
        private const BindingFlags Static = BindingFlags.Static | BindingFlags.Public | BindingFlags.NonPublic;

        public static void NoStaticState()
        {
            var fields = new[] { typeof(TickwardenClient), typeof(NetworkManager), typeof(Samples.Quickstart) }
                .SelectMany(type => type.Assembly.GetTypes())
                .Where(type => !type.IsDefined(typeof(CompilerGeneratedAttribute)))
                .SelectMany(type => type.GetFields(Static))
                // The compiler keeps lambdas that capture nothing in such fields.
                .Where(field => !field.IsLiteral && !field.Name.StartsWith("<>f__", StringComparison.Ordinal));
            Check.List("", fields.Select(field => field.DeclaringType + "." + field.Name));
        }

        public static void LinkXml(string project)
        {
            Check.That(new Health() is NetworkComponent && new Samples.Walker().enabled, "the game is loaded");
            var type = Assembly.Load("Tickwarden.Editor").GetType("Tickwarden.LinkerStep");
            var step = (UnityEditor.Build.IUnityLinkerProcessor)Activator.CreateInstance(type);
            Directory.SetCurrentDirectory(project);
            Driver.Do("generated", File.ReadAllText(step.GenerateAdditionalLinkXmlFile(null, null)));
        }

        /// <summary>Tells the driver what another build of the core imports, with each one's arity.</summary>
        public static void Imports(string path) => Driver.Do("imports", Assembly.ReflectionOnlyLoadFrom(path)
            .GetType("Tickwarden.BrowserTransport")
            .GetMethods(Static)
            .ToDictionary(method => method.Name, method => method.GetParameters().Length));
    }
}
