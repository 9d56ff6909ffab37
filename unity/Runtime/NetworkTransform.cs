using UnityEngine;

namespace Tickwarden
{
    /// <summary>Replicates the world position and rotation, and moves a remote entity smoothly.</summary>
    [DisallowMultipleComponent]
    public sealed class NetworkTransform : NetworkComponent
    {
        [SerializeField, Min(0), Tooltip("A move of no more than this many units is not sent.")]
        private float _positionThreshold = 0.01f;

        [SerializeField, Min(0), Tooltip("A turn of no more than this many degrees is not sent.")]
        private float _rotationThreshold = 0.5f;

        [SerializeField, Min(0), Tooltip("A remote move of more than this in one snapshot is a jump. 0 is no limit.")]
        private float _teleportDistance = 10;

        private Vector3 _sentPosition;
        private Quaternion _sentRotation;

        /// <summary>A move of no more than this many units from what was last sent is not sent.</summary>
        public float PositionThreshold
        {
            get { return _positionThreshold; }
            set { _positionThreshold = value; }
        }

        /// <summary>A turn of no more than this many degrees from what was last sent is not sent.</summary>
        public float RotationThreshold
        {
            get { return _rotationThreshold; }
            set { _rotationThreshold = value; }
        }

        /// <summary>A remote move of more than this in one snapshot is drawn as a jump. 0 is no limit.</summary>
        public float TeleportDistance
        {
            get { return _teleportDistance; }
            set { _teleportDistance = value; }
        }

        /// <summary>Moves a local entity so that others see a jump, however short it is.</summary>
        public void Teleport(Vector3 position, Quaternion rotation)
        {
            transform.SetPositionAndRotation(position, rotation);
            if (Entity != null) Entity.Local?.Teleport(position.ToVec3(), rotation.ToQuat());
            NoteSent();
        }

        internal override void Capture(LocalEntity local, bool isNewTick)
        {
            var hasMoved = Vector3.Distance(transform.position, _sentPosition) > _positionThreshold;
            if (hasMoved || Quaternion.Angle(transform.rotation, _sentRotation) > _rotationThreshold) CaptureAll(local);
        }

        internal override void CaptureAll(LocalEntity local)
        {
            local.Move(transform.position.ToVec3(), transform.rotation.ToQuat());
            NoteSent();
        }

        internal override void Apply(EntityState state)
        {
            if (!Entity.HasLocalAuthority) return;
            Place(state.Position, state.Rotation);
            NoteSent();
        }

        internal override void Draw(TickwardenClient client)
        {
            var limit = _teleportDistance > 0 ? _teleportDistance : double.PositiveInfinity;
            var placement = client.Interpolated(Entity.State, limit);
            Place(placement.Position, placement.Rotation);
        }

        private void Place(Vec3? position, Quat? rotation) => transform.SetPositionAndRotation(
            position.HasValue ? position.Value.ToUnity() : transform.position,
            rotation.HasValue ? rotation.Value.ToUnity() : transform.rotation);

        private void NoteSent()
        {
            _sentPosition = transform.position;
            _sentRotation = transform.rotation;
        }
    }
}
