using System;

namespace Tickwarden
{
    /// <summary>An entity as JSON, which is how a correction comes.</summary>
    internal static class EntityJson
    {
        public static EntityState Read(JsonObject json)
        {
            var entity = new EntityState(Guid.Parse(json.Text("entity_id") ?? ""));
            entity.Kind = json.Text("kind") ?? "";
            foreach (var component in json.Objects("component_states"))
            {
                var name = component.Text("name") ?? "";
                if (name != ComponentSet.Transform) entity.Components.Add(name);
                foreach (var property in component.Objects("properties"))
                {
                    Set(entity, name, property.Text("name") ?? "", property.Text("value") ?? "");
                }
            }
            return entity;
        }

        private static void Set(EntityState entity, string component, string property, string value)
        {
            if (!ComponentSet.IsReserved(component, property))
            {
                entity.Components.Set(component, property, value);
                return;
            }
            var axes = JsonObject.Parse(value);
            double x = axes.Number("x"), y = axes.Number("y"), z = axes.Number("z");
            if (property == "Position") entity.Position = new Vec3(x, y, z);
            else entity.Rotation = new Quat(x, y, z, axes.Number("w"));
        }
    }
}
