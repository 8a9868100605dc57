using System.Text.RegularExpressions;
using System.Xml.Linq;
using Rewriter.Navigation;
using Rewriter.Testing;
using Rewriter.Workloads;

namespace Rewriter.Cli.Tests.Project;

public sealed class DependencyTests
{
    private static readonly string[][] Layers =
    [
        ["Core"],
        ["Navigation"],
        ["Publishing"],
        ["Mediation", "Marks"],
        ["Library"],
        ["Service"],
        ["Cli"],
    ];

    [Fact]
    public void Each_project_references_only_lower_layers() =>
        Assert.All(
            Directory.GetDirectories(Repository.PathOf("src")).SelectMany(folder => Directory.GetFiles(folder, "*.csproj")),
            project =>
                Assert.All(
                    XElement.Load(project).Descendants("ProjectReference").Select(reference => reference.Attribute("Include")!.Value),
                    reference => Assert.InRange(LayerOf(reference), 0, LayerOf(project) - 1)
                )
        );

    [Theory]
    [InlineData(typeof(Workload))]
    [InlineData(typeof(IDocumentSource))]
    public void The_core_and_the_thin_client_know_no_database(Type inside) =>
        Assert.All(inside.Assembly.GetReferencedAssemblies(), used => Assert.DoesNotMatch("Npgsql|Sqlite|Dapper|System.Data", used.Name));

    [Fact]
    public void No_code_outside_a_providers_folder_tells_the_databases_apart()
    {
        // The registry, the service's own store, the sample that is written as a file, and a look at a file's first bytes.
        string[] exempt = ["Providers/Provider.cs", "State/StateDatabase.cs", "Scheduling/QuartzSetup.cs", "Sample.cs", "BinaryFile.cs"];
        var files = Directory
            .GetFiles(Repository.PathOf("src"), "*.cs", SearchOption.AllDirectories)
            .Select(file => file.Replace('\\', '/'))
            .Where(file => !Regex.IsMatch(file, "/(obj|Providers/[A-Za-z]+)/") && !exempt.Any(file.EndsWith))
            .ToList();

        // Comments and sentences for users may name a database. Names, and words to compare with, may not.
        var naming = files.SelectMany(file =>
            File.ReadLines(file)
                .Select(line => Regex.Replace(line, @"""[^""]*""|//.*", text => text.Value.Contains(' ') ? "" : text.Value))
                .Where(code => Regex.IsMatch(code, @"postgres|npgsql|sqlite|\bpg_", RegexOptions.IgnoreCase))
                .Select(code => $"{file}: {code}")
        );

        Assert.InRange(files.Count, 200, int.MaxValue);
        Assert.Empty(naming);
    }

    private static int LayerOf(string project) =>
        Array.FindIndex(Layers, layer => layer.Contains(Path.GetFileNameWithoutExtension(project)["Rewriter.".Length..]));
}
