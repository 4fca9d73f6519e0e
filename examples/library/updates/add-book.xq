insert node
  <book isbn="0004">
    <title>Middlemarch</title>
    <author><name>George Eliot</name></author>
    <price>14</price>
  </book>
as last into /lib/shelf[@topic = "novels"]
