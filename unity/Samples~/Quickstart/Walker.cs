using UnityEngine;

namespace Tickwarden.Samples
{
    /// <summary>Moves the player's own avatar with the keyboard. NetworkTransform does the rest.</summary>
    public sealed class Walker : MonoBehaviour
    {
        private const float Speed = 4;

        private void Start() => enabled = GetComponent<NetworkEntity>().HasLocalAuthority;

        private void Update()
        {
            var heading = new Vector3(Input.GetAxis("Horizontal"), 0, Input.GetAxis("Vertical"));
            transform.position += Vector3.ClampMagnitude(heading, 1) * (Speed * Time.deltaTime);
        }
    }
}
