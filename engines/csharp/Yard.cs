// The yard in Unity. Put this on an empty object, give it a player with a CharacterController and two prefabs, and
// copy the folder npc into Assets/StreamingAssets. The level lies on the ground, at 40 of its units to the metre.

using System.Collections.Generic;
using System.IO;
using Ethogram;
using UnityEngine;

public class Yard : MonoBehaviour
{
    static readonly GroundPlane Ground = GroundPlane.XZ(unitsPerMetre: 40);

    public CharacterController player;
    public Transform goose, watchman;
    public bool showsMinds;

    Simulation yard;
    Ethogram.Pose[] poses;
    readonly Dictionary<AgentId, Transform> puppets = new Dictionary<AgentId, Transform>();

    void OnEnable()
    {
        yard = Simulation.Load(Path.Combine(Application.streamingAssetsPath, "npc/scenes/yard.ron"));
        yard.Spawned += (id, kind) => { if (kind != "player") puppets[id] = Instantiate(kind == "goose" ? goose : watchman); };
        yard.Removed += Forget;
        yard.MessageReceived += (message, data, from) => Debug.Log(message);
        yard.StartRecording();
    }

    void Update()
    {
        player.SimpleMove(new Vector3(Input.GetAxis("Horizontal") * 4, 0, Input.GetAxis("Vertical") * 4));
        yard.MoveBody(yard.Find("you"), Ground.ToLevel(player.transform.position), Ground.ToLevel(player.velocity));
        yard.Update(Time.deltaTime);
        for (int nth = 0, count = yard.GetPoses(ref poses); nth < count; nth++)
        {
            if (!puppets.TryGetValue(poses[nth].Id, out var puppet)) continue;
            puppet.position = Ground.FromLevel(poses[nth].Position, puppet.position.y);
            puppet.forward = Ground.FromLevel(poses[nth].Heading);
        }
        if (showsMinds) Ground.DrawLines(yard.GetOverlay());
    }

    void OnDisable()
    {
        if (yard == null) return;
        File.WriteAllBytes(Path.Combine(Application.persistentDataPath, "yard.replay"), yard.GetReplay());
        new List<AgentId>(puppets.Keys).ForEach(Forget);
        yard.Dispose();
    }

    void Forget(AgentId id)
    {
        if (puppets.TryGetValue(id, out var puppet) && puppet != null) Destroy(puppet.gameObject);
        puppets.Remove(id);
    }
}
