using System;

namespace Tickwarden
{
    /// <summary>Gives a field or a property another name in JSON.</summary>
    [AttributeUsage(AttributeTargets.Field | AttributeTargets.Property)]
    public sealed class JsonNameAttribute : Attribute
    {
        /// <summary>Takes the name as the server spells it.</summary>
        public JsonNameAttribute(string name)
        {
            Name = name;
        }

        /// <summary>The name in JSON.</summary>
        public string Name { get; }
    }
}
