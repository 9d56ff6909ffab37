using System;

namespace Tickwarden
{
    /// <summary>The default log: warnings and errors, on standard error.</summary>
    internal sealed class ConsoleLog : ILog
    {
        public void Info(string message)
        {
        }

        public void Warning(string message) => Console.Error.WriteLine("Tickwarden: " + message);

        public void Error(Exception error) => Warning(error.ToString());
    }
}
